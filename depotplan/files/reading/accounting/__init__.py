"""Sees that every figure is used, left out for a reason, or warned about."""
