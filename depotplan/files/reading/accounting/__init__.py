"""Sees that no figure is lost: each is used, left out for a stated reason, or warned about.

This runs once, after all the guessing. It starts from the cells that hold numbers and strikes off what the ledger
says was read, so that a row or column that some earlier rule passed over is still here at the end.

`check` is the way in. In `figures`, `leftovers` cuts what was not read into rows, columns and grids with their
headings, and `reasons` says which of those are harmless. `labels` questions texts that change what the figures mean,
and `missed_places` lines that look like one more place.
"""
