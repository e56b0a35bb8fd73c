"""What is measured, and the tables and intervals that follow from it."""
