"""Bare transition tables.

A table is an int32 array with table[state, digit] = the next state, and it starts in state 0. Its outputs are
`codes`, one small integer to a state. A table is *padded* if zeros at the significant end of a word never change
its output. Every table that the other packages hold is padded.
"""
