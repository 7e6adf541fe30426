"""What a search chooses among.

`options` has the options and the limits on how many may open. `relocation_options` makes one for each depot at each
town.
"""
