"""Frozen data that the other layers pass between them: networks, plans and messages."""
