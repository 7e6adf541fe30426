"""Puts a workbook's towns on the map, and measures along real roads.

`placing` makes the offer and looks the places up. `review` is the panel beside the map, with `place_list` as its list.
`roads` opens a road map, and finds the route of the selected lane. Every answer is a correction of the baseline, so it
can be undone, outlasts a reload and is saved with the project.
"""
