"""Reads the model that a workbook states in its formulas."""
