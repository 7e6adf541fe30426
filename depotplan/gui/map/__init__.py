"""The widgets that show the map of `drawing.map`.

`view` is what the rest of the window uses. It holds a `canvas`, which answers the pointer and the keyboard, and the
`buttons` that lie over it. `screen` keeps the picture up while a slow one is painted.
"""
