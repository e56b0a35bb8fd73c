"""From YAML to a checked plan."""
