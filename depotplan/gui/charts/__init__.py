"""Charts, and the symbols, legends and text that every painted view shares."""
