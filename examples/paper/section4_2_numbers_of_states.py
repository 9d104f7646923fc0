"""Section 4.2: Table 1, the states of the automatic schemes for the Motzkin numbers modulo 2^r."""

import ctautomata as ct
from ctautomata.classic import CongruenceSchemeAutomatic

P, Q = "1/x + 1 + x", "1 - x^2"

schemes = [ct.automatic_scheme(ct.ConstantTerm(P, Q), 2**r) for r in range(1, 9)]
print("schemes: ", [S.nr_states() for S in schemes])
print("automata:", [S.nr_states_automaton() for S in schemes])

# The classic construction gives the same row. Its last three entries take some seconds more.
print("classic: ", [CongruenceSchemeAutomatic(P, Q, p=2, r=r).nr_states() for r in range(1, 6)])
plain = [CongruenceSchemeAutomatic(P, Q, p=2, r=r, symmetry=False, minimize=False) for r in range(1, 6)]
print("classic, with no symmetry and no minimising:", [S.nr_states() for S in plain])
