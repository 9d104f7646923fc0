"""Section 4.4: the Apéry numbers modulo 8, the residues that the Catalan numbers miss, and Table 2."""

import ctautomata as ct
from ctautomata.classic import CongruenceSchemeAutomatic, CongruenceSchemeScaling

S = CongruenceSchemeAutomatic("(x+y)*(1+z)*(x+y+z)*(1+y+z)/x/y/z", p=2, r=3)
print(
    f"Apery modulo 8: {S.nr_states()} states, values {sorted(S.possible_values())}, period {S.automaton().period()[1]}"
)

S = CongruenceSchemeScaling("1/x + 2 + x", "1 - x", p=2, r=6)
print("Catalan modulo 64 misses", sorted(S.impossible_values()))

print(" r  P(r)   N(r)  A(r)")
before = set()
for r in range(1, 15):
    missed = ct.linear_scheme("catalan", 2**r).impossible_values()
    new = sorted(a for a in missed if a % 2 ** (r - 1) not in before)
    print(f"{r:2}  {len(missed) / 2**r:.2f}  {len(missed):5}  {len(new):4}", *new if r <= 6 else ())
    before = missed

print("Catalan modulo 3^9 misses", len(ct.linear_scheme("catalan", 3**9).impossible_values()), "residues")
