"""Section 4.1: the three schemes for the Catalan numbers modulo 3, which are Examples 2.1 to 2.3."""

from ctautomata.classic import CongruenceScheme, CongruenceSchemeAutomatic, CongruenceSchemeScaling

for construction in CongruenceScheme, CongruenceSchemeAutomatic, CongruenceSchemeScaling:
    S = construction("1/x + 2 + x", "1 - x", p=3)
    print(repr(S), S.initial_conds(), S.transitions(), sep="\n")
