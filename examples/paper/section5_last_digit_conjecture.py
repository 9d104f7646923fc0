"""Section 5: evidence for Bostan's conjecture, that no C(n) ends in 3 and only finitely many end in 1, 7 or 9.

The automata modulo 2 and modulo 5 read different bases, so together they decide nothing. But the first one proves that
C(n) is odd only at n = 2^j − 1, and the second gives the last digit at each such n.
"""

from collections import defaultdict

import ctautomata as ct

LIMIT = 1000

odd = ct.residues("catalan", 2).where(1)
print("Proved: C(n) is odd exactly for n =", *odd.families())

modulo_5 = ct.residues("catalan", 5)
exponents = defaultdict(list)
for j in range(LIMIT):
    residue = modulo_5(2**j - 1)
    exponents[residue if residue % 2 else residue + 5].append(j)

print(f"Evidence, not proof: the last digit of C(2^j - 1) for j < {LIMIT}")
for digit in 1, 3, 7, 9:
    print(f"  {digit} for j in {exponents[digit]}")
print(f"  5 for the other {len(exponents[5])}")
