"""Bar charts, and the text, symbols and legends that every picture shares.

`bars` says what a chart shows, and `bar_painting` lays it out and paints it. `lettering` measures and paints text,
`symbols` paints shapes, and `legend` pairs the two.
"""
