"""One term, modulo any modulus."""

from contextlib import suppress

from ctautomata.algebra.moduli import chinese_remainder, factorise
from ctautomata.algebra.ring import Ring
from ctautomata.arguments import Integer, integer
from ctautomata.budget import Budget
from ctautomata.digits import digits_of
from ctautomata.errors import LimitError
from ctautomata.progress import Progress
from ctautomata.sequences.base import Sequence
from ctautomata.sequences.reading import SequenceLike, sequence

_SMALL_BUDGETS = 1e6, 1e8, 3e9


def term(seq: SequenceLike, n: Integer, modulus: Integer, *, progress: Progress = None) -> int:
    """A(n) modulo any modulus, in time that grows with the number of digits of n.

    >>> term("motzkin", 10**100, 10**5)
    27187
    """
    seq, n, budget = sequence(seq), integer(n, "the index", least=0), Budget(progress=progress)
    modulus = integer(modulus, "the modulus", least=1)
    try:
        rings = [Ring(p, r) for p, r in factorise(modulus)]
    except LimitError:
        with suppress(LimitError):
            return seq._term_directly(n, modulus, budget)
        raise
    return chinese_remainder({ring.modulus: _prime_power_term(seq, n, ring, budget) for ring in rings})


def _prime_power_term(seq: Sequence, n: int, ring: Ring, budget: Budget) -> int:
    """The definition suits a small n, and the lift a small modulus. Each refuses at once what it cannot afford."""
    digits = digits_of(n, ring.p) or [0]
    for attempt in (budget.lowered(work=work) for work in _SMALL_BUDGETS):
        with suppress(LimitError):
            return seq._term_directly(n, ring.modulus, attempt)
        with suppress(LimitError):
            return _lifted_term(seq, digits, ring, attempt, budget)
    with suppress(LimitError):
        return seq._term_directly(n, ring.modulus, budget)
    return _lifted_term(seq, digits, ring, budget, budget)


def _lifted_term(seq: Sequence, digits: list[int], ring: Ring, lift_budget: Budget, budget: Budget) -> int:
    position = {digit: i for i, digit in enumerate(sorted(set(digits)))}
    representation = seq._lift(ring, lift_budget, position)
    if len(digits) > 100 * len(position) + 4 * representation.dimension:  # only then does minimising pay
        representation = representation.observed(budget)
    return representation.evaluate([position[digit] for digit in digits], budget)
