"""Section 5: the residues that the Catalan numbers attain only finitely often."""

import ctautomata as ct

for modulus in 8, 16:
    automaton = ct.residues("catalan", modulus)
    for residue in sorted(automaton.transient_values()):
        print(f"C(n) = {residue} modulo {modulus} only for n in {list(automaton.where(residue))}")
