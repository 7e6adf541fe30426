"""The PDF report.

`pdf` has the plan, comparison and origin sections add themselves to a `document`, which breaks them into pages. They
draw maps and charts through `figures`, and tables through `grids`. `qt_session` starts Qt for a script that has not.
The report of a search opens with the `recommendation_section`, whose maps are `before_and_after`.
"""
