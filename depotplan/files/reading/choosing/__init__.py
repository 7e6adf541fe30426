"""Picks, from all the tables found, those that make up the network. `selection.select` takes the steps in order.

| Step | Modules |
| --- | --- |
| Which other sheets count | `other_sheets` |
| What each series is | `roles`, `constraint_sides`, `products_and_periods`, `worked_steps` |
| Which tables give the lanes | `grids`, `lane_lists`, `old_shipments`, `reshaping` |
| Which way the lanes run | `lane_tables`, `collection` |
"""
