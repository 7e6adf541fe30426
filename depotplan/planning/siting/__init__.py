"""Searches for the best sites. docs/sites.md describes the method."""
