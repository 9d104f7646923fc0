"""The lift of a quotient: A(n) is the coefficient of x^(n w) in R/F, for a direction w of zeros and ones.

The states are S[j,u](n) = the coefficient of x^(n w) in p^j x^u / F^(j+1), for 0 ≤ j < r. With F^p = F(x^p) + p G,

    1 / F^(j+1) = Σ over m of  C(−j−1, m) · p^m · G^m · F^((j+1)(p−1)) / F(x^p)^(j+m+1),

so M[k][(j,u),(j+m,v)] is the coefficient of x^(p v + k w − u) in C(−j−1, m) · G^m · F^((j+1)(p−1)).

F(0) must be a unit. Only the variables with w = 0 may have negative exponents, and each other term of F must hold a
variable with w = 1. Then 1/F is a power series in those, and S[j,u](0) vanishes unless u = 0.
"""

import math
from collections.abc import Collection, Iterator

import numpy as np

from ctautomata.algebra.laurent import Exponents, Terms
from ctautomata.algebra.representation import Representation
from ctautomata.algebra.ring import Ring
from ctautomata.budget import Budget
from ctautomata.sequences.lift.box import Box
from ctautomata.sequences.lift.construction import ADVICE, add_at
from ctautomata.sequences.lift.packed import Packing, Polynomial, packed_cost, polynomials_modulo
from ctautomata.sequences.lift.polytope import closed_states
from ctautomata.sequences.lift.symmetry import representatives

_WORK_OF_A_BLOCK = 60_000


def lift_quotient(
    R: Terms, F: Terms, along: Exponents, ring: Ring, budget: Budget, digits: Collection[int] | None = None
) -> Representation:
    p, r, what = ring.p, ring.r, f"lifting the sequence modulo {ring}"
    variables, w, box = len(along), np.array(along), Box(F, len(along))
    count, blocks = p if digits is None else len(digits), r * (r + 1) // 2
    memory, work = packed_cost(box.volume(p * r), ring.modulus)
    work = (blocks + 1) * work + blocks * count * _WORK_OF_A_BLOCK
    budget.check_memory(memory + 32 * count * r**2, what, ADVICE)
    budget.check_work(work, what, ADVICE)

    states = closed_states(F, R, variables, r, lambda size: budget.check_memory(size, what, ADVICE), w)
    kept, position = representatives(F, states, w)
    budget.check_memory(count * len(kept) ** 2 * (24 + ring.entry_bytes // 4), what, ADVICE)
    widest = int((states[kept, 0] == r - 1).sum()) * int((states[:, 0] == r - 1).sum())
    budget.check_memory(40 * variables * widest, what, ADVICE)
    budget.check_work(work + count * len(kept) * len(states) * (40 + 10 * variables), what, ADVICE)

    matrices = np.zeros((count, len(kept), len(kept)), ring.dtype)
    packing = Packing(box, p * r, polynomials_modulo(ring.modulus))
    with budget.stage("lifting", blocks * count) as report:
        for done, (j, m, product) in enumerate(_products(F, packing, ring)):
            sources, targets = np.flatnonzero(states[kept, 0] == j), np.flatnonzero(states[:, 0] == j + m)
            degree = (j + 1) * (p - 1) + p * m
            wanted = p * states[None, targets, 1:] - states[kept[sources], None, 1:] - degree * box.low
            for i, k in enumerate(range(p) if digits is None else sorted(digits)):
                at = wanted + k * w
                rows, columns = np.nonzero(((at >= 0) & (at <= degree * box.width)).all(axis=2))
                places, repeats = np.unique(at[rows, columns] @ packing.strides, return_inverse=True)
                entries = ring.array([int(product[place]) for place in places.tolist()])[repeats]
                add_at(ring, matrices[i], (sources[rows], position[targets[columns]]), entries)
                report(done * count + i)

    start, value = np.zeros((2, len(kept)), ring.dtype)
    for state, (j, *u) in zip(position.tolist(), states.tolist(), strict=True):
        if j == 0:
            start[state] = (start[state] + R.get(tuple(u), 0)) % ring.modulus
        if not any(u):
            value[state] = p**j * pow(F[tuple(u)], -j - 1, ring.modulus) % ring.modulus
    return Representation(ring, start, matrices, value)


def _products(F: Terms, packing: Packing, ring: Ring) -> Iterator[tuple[int, int, Polynomial]]:
    """j, m and C(−j−1, m) · G^m · F^((j+1)(p−1)), for j + m < r. G is needed only modulo p^(r−1)."""
    packed = packing.pack(F)
    step = power = packed ** (ring.p - 1)
    if ring.r > 1:
        G = packing.polynomial([int(c) // ring.p for c in (step * packed - packing.pack(F, ring.p)).coeffs()])
    for j in range(ring.r):
        product = power = power * step if j else power
        for m in range(ring.r - j):
            product = product * G if m else product
            yield j, m, product * ((-1) ** m * math.comb(j + m, m) % ring.modulus)
