"""The "Find sites" dialog."""
