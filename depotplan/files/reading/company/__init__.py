"""Reads a company's data: products, periods, order lines, stock and freight rates.

Such data comes as lists with a row of headings. They are read here and then *reduced* to what a workbook of one product
would have, with one row for each town, depot or lane. The reading by layout takes that, with everything else in the
workbook, and so gives the places, distances and settings. The lists are then joined to its network.

| Step | Module |
| --- | --- |
| The lists on each sheet, and what each column holds | `lists`, `headings` |
| Tables with names across the top, and stock and rates in other words, as plain lists | `crosstabs`, `renaming` |
| Which of them give demand, supply, lanes, products, stock or rates | `kinds`, `sides` |
| Their rows, by name | `records` |
| Which products and periods to plan | `scope`, `calendar` |
| The workbook of one product | `reducing`, `parts` |
| Readings by layout that are repeated, for each product or for a part of a truck | `own_costs`, `truck_size` |
| The network's own tables | `joining` |

`reading` takes the steps in order.
"""
