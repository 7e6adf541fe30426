"""The Method menu: stepping through a solve, comparing the pricing rules, and test networks.

`menu` opens three dialogs, which show what `planning.method` works out. `step_dialog` holds an `arc_table` and a
`tree_view`, whose `tree_picture` is placed by `tree_layout` and drawn with `strokes`. `race_dialog` and
`generate_dialog` share the `recipe_form`.
"""
