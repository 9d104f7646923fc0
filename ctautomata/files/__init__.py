"""Saving and loading. Each format is one module, listed in `formats`."""
