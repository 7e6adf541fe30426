"""Picks, from all the tables found, those that make up the network."""
