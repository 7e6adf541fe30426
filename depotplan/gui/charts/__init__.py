"""The widget that shows a chart of `drawing.charts`."""
