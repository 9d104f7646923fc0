"""Automata with an output in each state."""
