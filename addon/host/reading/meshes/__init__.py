"""From one evaluated object to its geometry, and from that to packs."""
