"""What every step of reading by layout shares.

| Word | Is | In |
| --- | --- | --- |
| Page | A sheet with each cell classed. Code is written for columns, and reads rows from the `turned` page. | `page` |
| Term, Role | What a heading says, and what the figures under it are | `vocabulary`, `words` |
| Block | A rectangle of cells | `parts` |
| Axis | A line of names: the first column of a list, or one side of a grid | `parts` |
| Series | One figure for each name of an axis, such as the demands | `parts` |
| Grid | One figure for each pair of names from two axes | `parts` |
| Listing | A row for each lane, road or edit | `parts` |
| Ledger | Which cells were read, and which were left out and why | `ledger` |

`values` turns a block into numbers and enters it in the ledger. `context` carries
the report, the ledger and the pages from step to step.
"""
