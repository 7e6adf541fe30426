"""Writes workbooks, CSV and DIMACS files, always through a temporary file."""
