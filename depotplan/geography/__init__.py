"""Where places are, how far apart they are, and the lanes that follow from that.

`lanes.lanes_of(network)` is a pure function of a network's inputs. It takes four steps:

1. `workbook_lanes`: the baseline's lanes, from its grids, roads, coordinates and Lanes rows. Scenarios share these.
2. `lane_rules`: the rules that were made while both ends of a lane stood where the workbook has them.
3. `moves`: new lanes for each depot or hub that stands elsewhere, with the limits of the old ones.
4. `lane_rules` again, for the rules that were made after a move. Then the lanes are priced.

`measuring` gives the distances from any location, by way of `grids`, `road_sheet` and `distances`. `sites` finds the
location that a name stands for, and `editing` makes a scenario's edits and checks that the lanes can be laid.
`looking_up` gives places their coordinates from the gazetteer in `places`. `road_maps` measures between coordinates on
a `road_map`, in place of an estimate. `placing_messages` says what the planner must know of both.
`corrected` makes a new baseline from the data as read and the planner's corrections.
"""
