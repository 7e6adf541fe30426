"""Weighs the reading of the formulas against the reading of the layout.

`verdict` decides which of the two gives the network. `omissions` fills in what the formulas leave out and the sheet
plainly shows, `details` carries over what only the layout knows, and `stored_total` checks either reading against
the workbook's own total. `matching` pairs the places and lanes of the two by name.
"""
