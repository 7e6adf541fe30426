"""Scenarios side by side, and what changes between two of them."""
