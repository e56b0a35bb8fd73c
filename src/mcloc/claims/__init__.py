"""Statements about results, and their verdicts."""
