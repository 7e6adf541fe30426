"""What every step of reading shares: a sheet's classed cells, the parts of a table, and the words of headings."""
