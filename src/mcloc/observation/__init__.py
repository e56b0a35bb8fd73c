"""What nodes know at one step. The truth is not in here."""
