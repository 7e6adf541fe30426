"""Reads the values of the tables that were chosen, checks them and makes the network. Start at `network`.

| Part | Modules |
| --- | --- |
| Places | `place_figures` for the amounts, `place_kinds` for who is a depot, hub or town, then `place_columns` |
| Lanes | `charts` from grids, `lane_rows` from lists and roads, and `name_checks` for the names in both |
| The rest | `settings`, with the scenarios, and `units` |

Where a part is missing, `refusals` says why.
"""
