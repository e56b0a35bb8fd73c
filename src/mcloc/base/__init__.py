"""What all other folders stand on: parameters, plug-ins, errors, limits and array types."""
