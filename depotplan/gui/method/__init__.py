"""The Method menu: stepping through a solve, comparing the pricing rules, and test networks."""
