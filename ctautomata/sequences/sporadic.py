"""The 15 sporadic Apéry-like sequences, which modulo a prime need only their recurrence.

All have the Lucas property: A. Malik and A. Straub, Divisibility properties of sporadic Apéry-like numbers,
Research in Number Theory 2 (2016). Only the catalogue makes these, so no other recurrence is ever trusted to have it.
"""

from collections.abc import Collection

from ctautomata.algebra.representation import Representation
from ctautomata.algebra.ring import Ring
from ctautomata.budget import Budget
from ctautomata.sequences import lucas
from ctautomata.sequences.constant_term import ConstantTerm

_WORK_OF_A_STEP = 1500


class Sporadic(ConstantTerm):
    """A constant term with u(0) = 1 and one of the recurrences

    (n+1)² u(n+1) = (a n² + a n + b) u(n) − c n² u(n−1),
    (n+1)³ u(n+1) = (2n+1)(a n² + a n + b) u(n) − n (c n² + d) u(n−1).
    """

    def __init__(self, constant_term: ConstantTerm, recurrence: list[int]) -> None:
        self._P, self._Q, self._subject = constant_term._P, constant_term._Q, constant_term._subject
        self._recurrence = tuple(recurrence)

    def _lift(self, ring: Ring, budget: Budget, digits: Collection[int] | None = None) -> Representation:
        if ring.r > 1:
            return super()._lift(ring, budget, digits)
        wanted = lucas.digit_list(ring, digits, budget)
        budget.check_work(_WORK_OF_A_STEP * (wanted[-1] + len(wanted)), f"the recurrence modulo {ring}")
        return lucas.representation(ring, 1, self._terms_below_p(wanted, ring.p, budget))

    def _terms_below_p(self, indices: list[int], p: int, budget: Budget) -> list[int]:
        a, b, c, *d = self._recurrence
        terms = []
        before, current, denominator = 0, 1, 1  # u(n−1) and u(n) over a common denominator, which saves inverting
        with budget.stage("terms", len(indices)) as report:
            for begin, index in zip([0, *indices], indices, strict=False):
                for n in range(begin, index):
                    lead, middle, last = (n + 1) ** 2, a * n * (n + 1) + b, c * n * n
                    if d:
                        lead, middle, last = lead * (n + 1), middle * (2 * n + 1), n * (last + d[0])
                    before, current = lead * current % p, (middle * current - last * before) % p
                    denominator = denominator * lead % p
                terms.append(current * pow(denominator, -1, p) % p)
                report(len(terms))
        return terms
