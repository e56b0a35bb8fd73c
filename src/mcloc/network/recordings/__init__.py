"""Logged packets of real devices, and the calibration of their ranges."""
