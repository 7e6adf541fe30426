"""Where places are, how far apart they are, and the lanes that follow from that."""
