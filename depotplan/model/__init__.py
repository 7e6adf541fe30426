"""What the planner said, and nothing that is derived from it.

`columns` declares the standard workbook, and `network` holds its tables as frozen columns. A `scenario` is a list of
edits. `actions` says how each edit changes the inputs: a figure, a `location`, or one of the `rules`. Lanes follow
from the inputs in `geography`.
"""
