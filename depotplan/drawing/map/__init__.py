"""The map, and the tiered diagram that stands in for it where there are no coordinates.

    network or plan → Layout → Scene → Frame → paint

`layout` (by `projection`) or `tiers` says where each place stands. A `scene` says what there is to draw, and is made by
`plan_scene`, `change_scene` or `site_scene`, with `details` for what is under the pointer. A `frame` fits a scene to a
size and a `camera`. `painting` paints a frame with its `outlines`, `routes` and `labels`; `highlights` goes on top, and
`pictures` saves it as a file.
"""
