"""Settles which cells are names, headings, figures and totals, where the cell alone does not tell.

`totals` runs first, on the whole workbook. `names` runs once the lists that are certain have been taken, and calls
`numbered_places` for numbers that are names and `lookalikes` for heading words that are.
"""
