"""Section 2.4: the bounds on degrees and states, beside what the two constructions need."""

import ctautomata as ct
from ctautomata.classic import CongruenceScheme, degree, degree_bound, low_degree, state_bound

motzkin, catalan = ct.sequence("motzkin"), ct.sequence("catalan")

for r in 1, 2:
    high, low = (degree_bound(motzkin, p=2, r=r, dg=dg) for dg in (degree, low_degree))
    states = state_bound(motzkin, p=2, r=r, kind="automatic")
    print(f"Motzkin modulo {2**r}: degree <= {high}, low-degree <= {low}, automatic states <= {states}")

powers = range(1, 7)
for seq in motzkin, catalan:
    print(f"Linear states for {seq.name} modulo 2^r, r = 1..6")
    print("  bound  ", [state_bound(seq, p=2, r=r) for r in powers])
    print("  classic", [CongruenceScheme(seq, p=2, r=r).nr_states() for r in powers])
    print("  least  ", [ct.linear_scheme(seq, 2**r).nr_states() for r in powers])
