"""The version of mcloc."""

__version__ = "0.1.0"
