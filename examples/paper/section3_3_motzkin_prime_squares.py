"""Section 3.3: the primes p < 200 whose square divides no Motzkin number (Theorem 3.3)."""

from sympy import primerange

import ctautomata as ct

# None is a proof that there is no such index.
first_zero = {p: ct.first_index("motzkin", p**2, 0) for p in primerange(200)}
print("p^2 divides no Motzkin number for p in", [p for p, n in first_zero.items() if n is None])
print(f"83^2 first divides M({first_zero[83]})")

for p in 31, 37:
    scaling, automatic = ct.scaling_scheme("motzkin", p**2), ct.automatic_scheme("motzkin", p**2)
    print(f"Modulo {p}^2: {scaling.nr_states()} scaling states, {automatic.nr_states()} automatic states")
