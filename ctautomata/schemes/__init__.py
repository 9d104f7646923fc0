"""Congruence schemes: their three kinds, and the orbits that turn one kind into another."""
