"""Reads the model that a workbook states in its formulas, whatever its layout and language.

| Step | Where |
| --- | --- |
| The text of the formulas, names and tables | `sources` |
| The models that Solver saved or a SUMPRODUCT implies; the cells that are totals | `survey`, `models`, `totals` |
| Formulas → linear forms in the changing cells | `algebra` |
| Linear forms → a linear program | `program` |
| The program → depots, hubs, towns and lanes, named by the labels beside them | `recognition`, `labels`, `network` |
| Failing that, a network for each product, and the limits that they share | `products` |
| That reading against the one by layout, and either against the stored total | `weighing` |

`reading` takes one model through the middle steps.
"""
