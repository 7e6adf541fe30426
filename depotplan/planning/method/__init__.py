"""The method on show: test networks, a network as whole numbers, the rules compared, and each pivot in words."""
