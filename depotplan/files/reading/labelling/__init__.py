"""Settles which cells are names, headings and figures."""
