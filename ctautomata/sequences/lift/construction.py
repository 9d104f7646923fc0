"""The states and matrices of the lifted construction.

With a new variable w, the states are

    S[j,u](n) = ct[x^u · [w^j] (P + p w)^n] = p^j · C(n,j) · ct[P^(n-j) x^u],        0 ≤ j < r.

The polynomial H = ((P + p w)^p − P(x^p)) / p has integer coefficients. Expanding (P(x^p) + p H)^n gives

    S[j,u](p n + k) ≡ Σ over m < r and v of  M[k][(j,u),(m,v)] · S[m,v](n)        (mod p^r),
    M[k][(j,u),(m,v)] = the coefficient of w^j x^(p v − u) in (P + p w)^k · H^m.

S[m,v] is divisible by p^m, so column (m,v) is needed only modulo p^(r−m).
"""

from collections.abc import Collection

import numpy as np

from ctautomata.algebra.laurent import Terms
from ctautomata.algebra.representation import Representation
from ctautomata.algebra.ring import Ring
from ctautomata.arrays import Array
from ctautomata.budget import Budget
from ctautomata.sequences.lift.box import Box
from ctautomata.sequences.lift.dense import DensePowers
from ctautomata.sequences.lift.packed import PackedPowers
from ctautomata.sequences.lift.polytope import closed_states
from ctautomata.sequences.lift.symmetry import representatives

ADVICE = "ask for a smaller modulus, or use a lower degree or fewer variables"


def lift(
    P: Terms, Q: Terms, variables: int, ring: Ring, budget: Budget, digits: Collection[int] | None = None
) -> Representation:
    what = f"lifting the sequence modulo {ring}"

    def check_matrices(size: int) -> None:
        count = ring.p if digits is None else len(digits)
        budget.check_memory(count * size**2 * (24 + ring.entry_bytes // 4), what, ADVICE)

    check_matrices(ring.r)
    box = Box(P, variables)
    methods: list[DensePowers | PackedPowers] = [DensePowers(P, box, ring, digits), PackedPowers(P, box, ring, digits)]
    powers = min(methods, key=lambda method: (method.memory > budget.max_memory, method.work))
    budget.check_memory(powers.memory, what, ADVICE)
    budget.check_work(powers.work, what, ADVICE)

    states = closed_states(P, Q, variables, ring.r, lambda size: budget.check_memory(size, what, ADVICE))
    kept, position = representatives(P, states)
    check_matrices(len(kept))
    budget.check_memory(40 * variables * len(kept) * int((states[:, 0] == ring.r - 1).sum()), what, ADVICE)
    budget.check_work(powers.work + len(powers.digits) * len(kept) * len(states) * (20 + 10 * variables), what, ADVICE)

    matrices = np.zeros((len(powers.digits), len(kept), len(kept)), ring.dtype)
    layer_of, exponents_of = states[kept, 0], states[kept, 1:]
    with budget.stage("lifting", ring.r * len(matrices)) as report:
        for level, products in enumerate(powers.levels()):
            columns = np.flatnonzero(states[:, 0] == level)
            wanted = ring.p * states[None, columns, 1:] - exponents_of[:, None]
            for i, (degree, coefficients) in enumerate(products):
                at = wanted - degree * box.low
                rows, found = np.nonzero(((at >= 0) & (at <= degree * box.width)).all(axis=2))
                entries = ring.array(coefficients(layer_of[rows], at[rows, found]))
                add_at(ring, matrices[i], (rows, position[columns[found]]), entries)
                report(level * len(matrices) + i)

    start, value = np.zeros((2, len(kept)), ring.dtype)
    for state in np.flatnonzero(states[:, 0] == 0):
        u = tuple(states[state, 1:].tolist())
        start[position[state]] = (start[position[state]] + Q.get(u, 0)) % ring.modulus
        value[position[state]] = 0 if any(u) else 1
    return Representation(ring, start, matrices, value)


def add_at(ring: Ring, matrix: Array, where: tuple[Array, Array], entries: Array) -> None:
    """Add entries that may share a position, as those of symmetric states do."""
    most_shared = int(np.bincount(where[0]).max(initial=0))
    exact = matrix if ring.modulus * most_shared < 2**63 else matrix.astype(object, copy=False)
    np.add.at(exact, where, entries.astype(exact.dtype, copy=False))
    matrix[where] = ring.reduce(exact[where])
