"""The automata of a sequence, and its least index, period and congruences."""

import math

from ctautomata.algebra import termwise
from ctautomata.algebra.moduli import check_prime, factorise, residue
from ctautomata.algebra.ring import Ring
from ctautomata.arguments import Integer, digit_order, integer, rational
from ctautomata.budget import Budget
from ctautomata.dfao.automaton import Automaton
from ctautomata.digits import Order
from ctautomata.errors import InputError, shown
from ctautomata.progress import Progress
from ctautomata.schemes.builders import minimal_representation
from ctautomata.schemes.orbits import UnitOrbit, least_index
from ctautomata.schemes.scheme import Scheme
from ctautomata.sequences.reading import SequenceLike, sequence


def residues(
    seq: SequenceLike,
    modulus: Integer,
    *,
    order: Order = "lsd",
    max_states: int | None = None,
    progress: Progress = None,
) -> Automaton:
    """The minimal automaton of A(n) modulo a prime power.

    >>> A = residues("motzkin", 8)
    >>> A.nr_states(), A.values()
    (24, {1, 2, 3, 4, 5, 6, 7})
    """
    seq, ring, order, budget = sequence(seq), Ring.modulo(modulus), digit_order(order), Budget(max_states, progress)
    orbit = UnitOrbit(minimal_representation(seq, ring, budget).read_in(order, budget), budget)
    return Automaton._of_integers(*orbit.automaton(), order, seq._subject, modulus=ring.modulus)


def valuations(
    seq: SequenceLike,
    prime: Integer,
    cap: Integer,
    *,
    order: Order = "lsd",
    max_states: int | None = None,
    progress: Progress = None,
) -> Automaton:
    """The minimal automaton of min(ν(A(n)), cap), where ν counts the factors of the prime.

    >>> valuations("catalan", 2, cap=2).terms(8)
    [0, 0, 1, 0, 1, 1, 2, 0]
    """
    seq, order, budget = sequence(seq), digit_order(order), Budget(max_states, progress)
    ring = Ring(check_prime(integer(prime, "the prime")), exponent(cap, "the cap"))
    table, values = UnitOrbit(minimal_representation(seq, ring, budget), budget).valuation_automaton()
    automaton = Automaton._of_integers(table, values, "lsd", seq._subject, cap=ring.r)
    return automaton.with_order(order, max_states=max_states, progress=progress)


def exponent(value: Integer, name: str) -> int:
    """An r for p^r. No lift has fewer than r states, so a huge one is refused before the power is computed."""
    r = integer(value, name, least=1)
    Budget().check_memory(r**2, f"{name} {shown(r)}", "use a smaller one")
    return r


def known_valuations(
    source: Scheme | Automaton, p: int, cap: Integer | None, *, max_states: int | None, progress: Progress
) -> Automaton:
    """The lsd automaton of the valuations that a scheme or an automaton determines."""
    if p != source.base:
        raise InputError(f"this reads base {source.base}, so it gives no valuations at the prime {shown(p)}")
    if isinstance(source, Scheme):
        subject = source._subject
        powers = source.valuation_scheme(max_states=max_states, progress=progress).automaton()
        source = powers._with(powers._table, powers._codes, _subject=subject)
    return source.valuations(cap).with_order("lsd", max_states=max_states, progress=progress)


def first_index(
    seq: SequenceLike,
    modulus: Integer,
    value: Integer = 0,
    *,
    start: Integer = 0,
    max_states: int | None = None,
    progress: Progress = None,
) -> int | None:
    """The least n ≥ start with A(n) ≡ value modulo a prime power, or None if it is proved that there is none.

    >>> first_index("motzkin", "83^2", 0), first_index("motzkin", 8, 0)
    (5139193, None)
    """
    seq, ring, budget = sequence(seq), Ring.modulo(modulus), Budget(max_states, progress)
    target = residue(rational(value, "the residue"), ring.modulus, "the residue")
    start = integer(start, "the start", least=0)
    return least_index(minimal_representation(seq, ring, budget), target, start, budget)


def first_difference(
    first: SequenceLike,
    second: SequenceLike,
    modulus: Integer,
    *,
    max_states: int | None = None,
    progress: Progress = None,
) -> int | None:
    """The least n at which two sequences differ modulo any modulus, or None if they are congruent for all n.

    >>> first_difference("apery", "ct[5^n]", 24), first_difference("apery", "ct[5^n]", 16)
    (None, 3)
    """
    first, second, budget = sequence(first), sequence(second), Budget(max_states, progress)
    found = []
    for p, r in factorise(integer(modulus, "the modulus", least=1)):
        a, b = (minimal_representation(seq, Ring(p, r), budget) for seq in (first, second))
        budget.check_states(max(a.dimension, b.dimension), f"a linear scheme modulo {a.ring}")
        found.append(termwise.first_nonzero(termwise.add(a, termwise.negate(b), budget)))
    return min((n for n in found if n is not None), default=None)


def period(
    seq: SequenceLike, modulus: Integer, *, max_states: int | None = None, progress: Progress = None
) -> tuple[int, int] | None:
    """The least (preperiod, period) of a sequence modulo any modulus, or None if it is not eventually periodic.

    >>> period("apery", 24), period("catalan", 2)
    ((0, 2), None)
    """
    seq = sequence(seq)
    parts = []
    for p, r in factorise(integer(modulus, "the modulus", least=1)):
        automaton = residues(seq, p**r, max_states=max_states, progress=progress)
        parts.append(automaton.period(max_states=max_states, progress=progress))
        if parts[-1] is None:
            break
    return joint_period(parts)


def joint_period(parts: list[tuple[int, int] | None]) -> tuple[int, int] | None:
    """The (preperiod, period) modulo a product of coprime moduli, from those modulo each."""
    found = [part for part in parts if part]
    if len(found) < len(parts):
        return None
    return max((start for start, _ in found), default=0), math.lcm(*(length for _, length in found))
