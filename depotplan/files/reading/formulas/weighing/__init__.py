"""Weighs the reading of the formulas against the reading of the layout.

`verdict` decides which of the two gives the network. `omissions` fills in what the formulas leave out and the sheet
plainly shows, `unused` warns of the rest, and `details` carries over what only the layout knows. Where the layout gives
the network, `layout_prices` holds its costs against the formula for the total, and `unread` warns of formulas that
are out of reach. `stored_total` checks either reading against the workbook's own total, and `matching` pairs the places
and lanes of the two by name.
"""
