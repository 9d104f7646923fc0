"""What a padded lsd table does for large n: which outputs recur, and whether they are periodic."""

import math

import numpy as np
from flint import fmpz

from ctautomata.arrays import Array
from ctautomata.budget import Budget
from ctautomata.tables.minimise import minimise, trim
from ctautomata.tables.reading import first_states
from ctautomata.tables.transform import product, subsequence


def deep_states(table: Array) -> tuple[Array, int]:
    """Which states of a trimmed table arbitrarily long words reach, and a length from which on all words do."""
    incoming = np.bincount(table.ravel(), minlength=len(table))
    shallow, depth = np.flatnonzero(incoming == 0), 0
    while len(shallow):
        targets, counts = np.unique(table[shallow], return_counts=True)
        incoming[targets] -= counts
        shallow, depth = targets[incoming[targets] == 0], depth + 1
    return incoming > 0, depth


def recurring_states(table: Array) -> Array:
    """The states of a trimmed table in which infinitely many numbers end, when read without padding."""
    recurring = np.zeros(len(table), bool)
    recurring[table[deep_states(table)[0], 1:]] = True
    return np.flatnonzero(recurring)


def eventual_period(table: Array, codes: Array, budget: Budget) -> tuple[int, int] | None:
    """The least (preperiod, period) of a minimal table, or None.

    If there is a period, let q be its part prime to the base. For large e and j the subsequences A(base^e·n + j) are
    then purely periodic, each digit permutes them, and q is the least common multiple of their periods. That gives
    one candidate, which is then tested for all n.
    """
    base = table.shape[1]
    recurring = recurring_states(table)
    if (np.sort(table[recurring, 1:], axis=0) != recurring[:, None]).any():
        return None
    coprime_part, left = 1, set(recurring.tolist())
    while left:
        component, members = trim(table, min(left))
        # A sequence with period q has q different subsequences, and twice that many terms show q (Fine and Wilf).
        period = _least_period(codes[members][first_states(component, "lsd", 2 * len(members))].tolist())
        if period > len(members) or math.gcd(period, base) > 1:
            return None
        coprime_part = math.lcm(coprime_part, period)
        left -= set(members.tolist())

    def preperiod(period: int) -> int | None:
        shifted, shifted_codes = minimise(*subsequence(table, codes, 1, period, budget), budget)
        both, here, there = product(table, shifted, budget)
        differs = codes[here] != shifted_codes[there]
        return None if differs[recurring_states(both)].any() else 1 + largest_member(*minimise(both, differs, budget))

    for period in (coprime_part, coprime_part * base ** deep_states(table)[1]):
        if (start := preperiod(period)) is not None:
            for prime in (int(prime) for prime, _ in fmpz(base).factor()):
                while period % prime == 0 and preperiod(period // prime) is not None:
                    period //= prime
            return start, period
    return None


def _least_period(terms: list[int]) -> int:
    """From the longest border, as in the algorithm of Knuth, Morris and Pratt."""
    borders = [0]
    for term in terms[1:]:
        border = borders[-1]
        while border and terms[border] != term:
            border = borders[border - 1]
        borders.append(border + (terms[border] == term))
    return len(terms) - borders[-1]


def largest_member(table: Array, accepting: Array) -> int:
    """The largest member of a finite set, or -1."""
    base = table.shape[1]
    largest = np.where(accepting, 0, -1).astype(object)
    while True:
        longer = np.maximum(largest, (largest[table] * base + np.arange(base)).max(axis=1))
        if (longer == largest).all():
            return int(largest[0])
        largest = longer
