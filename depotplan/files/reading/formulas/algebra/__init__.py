"""Turns formulas into linear forms in the changing cells. Nothing in a workbook is ever run as code.

`spreadsheet` gives the stored values and says what a reference or a name stands for. `parsing` makes a tree of a
formula's text. `dependence` finds the formulas that depend on the changing cells, and `evaluation` works those out,
with the arithmetic in `linear` and Excel's functions in `functions`.
"""
