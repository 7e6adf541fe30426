"""The cheapest shipment plan for a distribution network."""
