"""A small streaming writer of .xlsx files, which takes whole columns as arrays."""
