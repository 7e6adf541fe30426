"""The map, and the tiered diagram that stands in for it where there are no coordinates."""
