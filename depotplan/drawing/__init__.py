"""Everything that is painted. It uses Qt but no widgets, so it works on any thread and with no display.

`charts` has bar charts, and the text, symbols and legends that every picture shares. `map` builds on those, and
`report` sets both on the pages of a PDF. The window's widgets paint with the same code, so screen and paper agree.
`theme` has the colours; `figure_text` and `comparison_summary` put figures into words.
"""
