"""Makes a correction to a network's inputs, so that it equals the same workbook typed afresh.

`tables` finds the rows and columns that `model/columns.py` declares, by name, and `checks` the values that may go
into them. `changes` sets, adds and deletes rows, and `lane_changes` does so for lanes, most of which have no row.
`renaming` and `removing` carry a change of places through every other table and grid, and `following` through the
scenarios. `wording` describes a correction.

`geography/corrected.py` lays a list of corrections over the data as it was read.
"""
