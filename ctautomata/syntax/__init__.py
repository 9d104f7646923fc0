"""Formulas as text: read into trees, and never evaluated as Python."""
