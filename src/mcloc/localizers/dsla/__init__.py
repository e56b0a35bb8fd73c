"""DSLA, dynamic sampling with virtual anchors. Start reading at `dynamic_sampling`."""
