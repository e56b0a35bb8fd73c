"""CMCL, the cooperative Monte Carlo localizer. Start reading at `particle_filter`."""
