"""Section 4.5: the valuation schemes of the Motzkin numbers modulo 8 and modulo 13^2."""

from ctautomata.classic import CongruenceSchemeAutomatic, CongruenceSchemeScaling

P, Q = "1/x + 1 + x", "1 - x^2"

S = CongruenceSchemeAutomatic(P, Q, p=2, r=3)
V = S.valuation_scheme()
print(f"{S!r} misses {S.impossible_values()}", repr(V), V.initial_conds(), V.transitions(), sep="\n")

for construction in CongruenceSchemeAutomatic, CongruenceSchemeScaling:
    S = construction(P, Q, p=13, r=2)
    print(f"{S!r} misses {S.impossible_values()}")
V = S.valuation_scheme()
print(f"{V!r} takes {sorted(V.possible_values())}")
