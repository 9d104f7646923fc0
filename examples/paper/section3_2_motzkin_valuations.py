"""Section 3.2: Theorem 3.1 on the 2-adic valuations of the Motzkin numbers, and Figure 2, written to figure2.tex."""

import ctautomata as ct
from ctautomata.classic import verify

theorem = ct.classify("motzkin", 2)
print(theorem, verify(theorem), sep="\n\n")

# The paper has the exponent j+3 for j+1 in its second family of valuation 1, which would leave out n = 11.
print(f"\nM(11) = {ct.sequence('motzkin').terms(12)[11]} has valuation {theorem.automaton()(11)}")

columns = [[0], [1, 3, 2], [4, 8, 5], [6, 9, 7]]
positions = {
    state: (2.5 * x, 2.5 * (len(column) // 2 - y)) for x, column in enumerate(columns) for y, state in enumerate(column)
}
theorem.automaton().draw("figure2.tex", positions=positions, standalone=True)
