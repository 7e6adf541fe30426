"""Decides which of the tables found make up the network, reads their values and checks them."""
