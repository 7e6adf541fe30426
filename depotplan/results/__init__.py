"""A plan, what it costs, and the comparisons, tables and JSON that are made from it."""
