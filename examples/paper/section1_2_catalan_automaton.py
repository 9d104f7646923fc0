"""Section 1.2: Figure 1, the automaton of the Catalan numbers modulo 3. It is written to figure1.tex."""

import ctautomata as ct

automaton = ct.residues("catalan", 3)
for state, (output, targets) in enumerate(zip(automaton.outputs(), automaton.transitions(), strict=True)):
    print(f"state {state} gives {output}, and the digits 0, 1, 2 lead to {targets}")
print(f"35 is read as {ct.digit_word(35, base=3)}, and C(35) = {automaton(35)} modulo 3")

# The paper's layout: a square, with the zero state in its middle.
automaton.draw("figure1.tex", positions={0: (0, 4), 1: (4, 4), 2: (0, 0), 3: (4, 0), 4: (2, 2)}, standalone=True)
