"""Finds the tables in a workbook's cells, generously: `choosing` decides which of them make up the network.

`every_table` runs the finders. Each takes the cells that it is sure of, so that later ones do not see them.

| Finder | Finds |
| --- | --- |
| `marked_ranges` | What the planner has marked |
| `standard_lists` | Lists on sheets with standard names, among other things or untidy |
| `coefficient_matrix` | A linear program with a column for each lane |
| `amounts_in_texts` | Texts such as "Capacity 70 t" beside names |
| `long_tables` | One table in which a column says what each row gives |
| `lane_lists` | A row for each lane |
| `settings` | Single labelled figures |
| `boxed_tableaux` | A cost and an old shipment together in each box |
| `named_figures` | Any other figures beside `name_lines`: series along one, and `grids` where two cross |
| `constraint_lists` | Rows such as "Out of Leeds, 35, <=, 35" |
| `nameless_figures` | Figures with no names |

`list_rows` tells them where a list begins and ends, and `titles` which label speaks of which figures.
"""
