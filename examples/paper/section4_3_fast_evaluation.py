"""Section 4.3: the last digits of the Motzkin number M(10^100)."""

import ctautomata as ct
from ctautomata.classic import CongruenceScheme

S = CongruenceScheme("1/x + 1 + x", "1 - x^2", p=5, r=2)
print("M(10^100) modulo 25:", S.nth_term(10**100))

for digits in 3, 5:
    print(f"M(10^100) modulo 10^{digits}:", ct.term("motzkin", 10**100, 10**digits))
