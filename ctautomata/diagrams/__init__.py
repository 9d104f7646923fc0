"""Labelled digraphs and their pictures. Nothing here knows what an automaton computes."""
