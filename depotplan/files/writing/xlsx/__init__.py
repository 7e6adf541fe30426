"""A small streaming writer of .xlsx files, which takes whole columns as arrays.

`book` opens the archive and hands out one `sheet` at a time, to be written from the top down. The sheets share the
workbook's strings and `styles`, and each may have `notes` and `drawings`, which are pictures and `charts`. `text` makes
any text fit for XML and for a sheet's name.
"""
