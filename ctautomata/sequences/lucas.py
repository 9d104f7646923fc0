"""The Lucas property: A(0)·A(p n + k) ≡ A(k)·A(n) modulo p, so that the first p terms decide everything."""

from collections.abc import Collection
from functools import lru_cache

from ctautomata.algebra.laurent import Laurent
from ctautomata.algebra.representation import Representation
from ctautomata.algebra.ring import Ring
from ctautomata.budget import Budget
from ctautomata.errors import LimitError
from ctautomata.sequences.lift.polytope import closed_states


@lru_cache(maxsize=32)
def is_proved(P: Laurent, Q: Laurent) -> bool:
    """Whether Q is a constant other than 0, and the lift of ct[P^n Q] modulo every prime has the one state ct[P^n].

    That is so when no lattice point but 0 lies inside the convex hull of 0 and the exponents of P.
    """
    supports = [{u: 1 for u, _ in polynomial.terms} for polynomial in (P, Q)]
    if list(supports[1]) != [(0,) * len(P.variables)]:
        return False
    try:
        return len(closed_states(supports[0], {}, len(P.variables), 1, _check_small)) == 1
    except LimitError:
        return False


def digit_list(field: Ring, digits: Collection[int] | None, budget: Budget) -> list[int]:
    """The digits that `Sequence._lift` is asked for."""
    if digits is not None:
        return sorted(digits)
    budget.check_memory(200 * field.p, f"lifting the sequence modulo {field}")
    return list(range(field.p))


def representation(field: Ring, first_term: int, factors: list[int]) -> Representation:
    """A(n) as A(0) times a factor for each digit of n."""
    return Representation(
        field, field.array([first_term % field.p]), field.array(factors)[:, None, None], field.array([1])
    )


def _check_small(size: int) -> None:
    Budget().check_memory(size, "the Newton polytope")
