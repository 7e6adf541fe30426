"""Heuristics that improve a choice and prove nothing. `interchange` adds, drops and swaps options."""
