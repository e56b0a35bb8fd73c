"""What algorithms are made of, ours and the users': base classes and constraints."""
