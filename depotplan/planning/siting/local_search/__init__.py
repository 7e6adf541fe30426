"""Heuristics that improve a choice and prove nothing.

`interchange` adds, drops and swaps options, guided by prices. `first_improvement` does so unguided, on any network.
"""
