"""What the planner said.

`columns` declares the standard workbook, and `network` holds its tables as frozen `rows`. `company` has the tables
for products, periods, stock and rates, and `needs` adds up their demand.

A `scenario` is a list of edits. `actions` and `product_edits` say how each changes the inputs: a figure, a `location`,
or one of the `rules`. Lanes follow from the inputs in `geography`.

Unlike edits, `corrections` change the baseline itself: `correcting` makes them.
"""
