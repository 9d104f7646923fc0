"""Many terms of a binomial sum modulo a prime, from a table of factorials."""

from collections import Counter
from collections.abc import Callable, Iterable
from itertools import accumulate

import numpy as np

from ctautomata.algebra.moduli import residue
from ctautomata.algebra.ring import Ring
from ctautomata.arrays import Array
from ctautomata.budget import Budget
from ctautomata.sequences.binomial.summand import Summand

_BLOCK = 2**15  # terms of the sums that are held at once


def totals_modulo(summand: Summand, indices: list[int], field: Ring, budget: Budget) -> list[int]:
    """The sums at increasing indices, without the constant scale. It has no divisors, and p-integral scales."""
    p, last, what = field.p, indices[-1], f"the first terms modulo {field}"
    size, terms = max(last, summand.largest_top(last)) + 1, sum(indices) * summand.summed + len(indices)
    budget.check_memory(size * (200 + 4 * field.entry_bytes), what)
    budget.check_work(1500 * size + 10 * field.entry_bytes * terms * (1 + len(summand.binomials)), what)

    binomial = _binomials(size, field)
    per_j, per_k = (_products([residue(s, p, "the base")] * last, field) for s in summand.scales[1:])
    totals: list[int] = []
    rows = max(1, _BLOCK // (last + 1))
    with budget.stage("terms", len(indices)) as report:
        for begin in range(0, len(indices), rows):
            n = np.array(indices[begin : begin + rows])[:, None]
            wanted = np.arange(n[-1, 0] + 1 if summand.summed else 1)
            k = np.minimum(wanted, n)
            product = field.multiply(per_j[n - k], per_k[k]) * (wanted <= n)
            for (top, bottom), power in Counter(summand.binomials).items():
                factor = binomial(top.at(n - k, k), bottom.at(n - k, k))
                for _ in range(power):
                    product = field.multiply(product, factor)
            totals += field.matmul(product, field.array([[1]]).repeat(len(wanted), axis=0))[:, 0].tolist()
            report(begin)
    return totals


def _binomials(size: int, field: Ring) -> Callable[[Array, Array], Array]:
    """C(a, b) modulo p for 0 ≤ a < size, from the factorials with their factors p counted apart."""
    units, counts = list(range(1, size)), np.zeros(size, np.int64)
    power = field.p
    while power < size:
        units[power - 1 :: power] = [unit // field.p for unit in units[power - 1 :: power]]
        counts += np.arange(size) // power
        power *= field.p
    factorials = _products(units, field)
    inverses = field.multiply(_products(reversed(units), field)[::-1], pow(int(factorials[-1]), -1, field.p))

    def binomial(a: Array, b: Array) -> Array:
        inside = np.clip(b, 0, a)
        value = field.multiply(field.multiply(factorials[a], inverses[inside]), inverses[a - inside])
        return value * ((b == inside) & (counts[a] == counts[inside] + counts[a - inside]))

    return binomial


def _products(factors: Iterable[int], field: Ring) -> Array:
    return field.array(list(accumulate(factors, lambda a, b: a * b % field.p, initial=1)))
