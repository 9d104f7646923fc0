"""Finding closed forms for the set that a minimal lsd table accepts.

Follow the paths from the start until the rest of n lies in an eventually periodic set, or is 0. If every component
on the way is a single cycle, there are finitely many such paths, and each cycle gives one exponent: reading its word
j times turns the rest n' into −γ + base^(L j)·(n' + γ), where L is its length and γ = word / (base^L − 1).
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import islice
from itertools import product as tuples

import numpy as np
from flint import fmpz

from ctautomata.arrays import Array
from ctautomata.budget import Budget
from ctautomata.digits import number_of
from ctautomata.errors import Error
from ctautomata.languages.family import Family
from ctautomata.languages.family_check import automaton_of, is_natural
from ctautomata.languages.members import dead_states, members
from ctautomata.tables.components import strong_components
from ctautomata.tables.minimise import minimise, trim
from ctautomata.tables.periods import eventual_period, largest_member
from ctautomata.tables.reading import first_states, state_of
from ctautomata.tables.transform import product, subsequence

MAX_FAMILIES = 2000
_MAX_CYCLES = 8
_MAX_STATES = 2000
_MAX_PERIOD = 100_000
_MAX_MERGED = 100


class _NotFoundError(Exception):
    pass


def closed_forms(table: Array, accepting: Array, budget: Budget) -> list[Family] | None:
    """Families whose union is the set, by their least members, or None if none are found."""
    try:
        families = _progressions(table, accepting, 0, budget)
        if families is None:
            families = _merged(_along_paths(table, accepting, budget), table, accepting, budget)
    except _NotFoundError:
        return None
    union, union_accepting = automaton_of(families, table.shape[1], budget)
    _, here, there = product(table, union, budget)
    if not all(map(is_natural, families)) or (accepting[here] != union_accepting[there]).any():
        raise Error("the closed forms failed their check against the automaton; this is a defect in ctautomata")
    return sorted(families, key=lambda family: (sum(family._constants), str(family)))


def _progressions(table: Array, accepting: Array, state: int, budget: Budget) -> list[Family] | None:
    """What a state accepts as families a·i + b and single numbers, if it is eventually periodic."""
    table, kept = trim(table, state)
    base, accepting = table.shape[1], accepting[kept]
    found = eventual_period(table, accepting, budget)
    if found is None or found[1] > max(_MAX_PERIOD, len(table)):
        return None
    start, period = found
    late, late_accepting = subsequence(table, accepting, 1, start + -start % period, budget)
    tail = late_accepting[first_states(late, "lsd", period)]  # by residue
    uncovered, families = tail.copy(), []
    for a in (a for a in range(1, period + 1) if period % a == 0):
        for b in np.flatnonzero(tail.reshape(-1, a).all(axis=0) & uncovered.reshape(-1, a).any(axis=0)).tolist():
            uncovered[b::a] = False
            # The progression begins after the last gap in its residue class.
            gap = largest_member(*minimise(*subsequence(table, ~accepting, a, b, budget), budget)) if b < start else -1
            families.append(Family(base, (Fraction(b + a * (gap + 1)),), (), Fraction(a)))
            if len(families) > MAX_FAMILIES:
                raise _NotFoundError
    if start:
        union, covered = automaton_of(families, base, budget)
        both, here, there = product(table, union, budget)
        singles = islice(members(*minimise(both, accepting[here] & ~covered[there], budget)), MAX_FAMILIES + 1)
        families += [Family(base, (Fraction(n),), (), Fraction(0)) for n in singles]
    if len(families) > MAX_FAMILIES:
        raise _NotFoundError
    return families


def _along_paths(table: Array, accepting: Array, budget: Budget) -> list[Family]:
    if len(table) > _MAX_STATES:
        raise _NotFoundError
    base, rows, dead = table.shape[1], table.tolist(), dead_states(table, accepting)
    component = strong_components(table)[0].tolist()
    progressions = cache(lambda state: _progressions(table, accepting, state, budget))

    def cycle_from(state: int) -> list[tuple[int, int]]:
        """The pairs (state, digit) of one turn, or none if the state is on no cycle."""
        cycle: list[tuple[int, int]] = []
        while not cycle or state != cycle[0][0]:
            staying = [digit for digit, target in enumerate(rows[state]) if component[target] == component[state]]
            if len(staying) > 1 or len(cycle) > len(rows):
                raise _NotFoundError
            if not staying:
                break
            cycle.append((state, staying[0]))
            state = rows[state][staying[0]]
        return cycle

    families: list[Family] = []
    # Each entry is a state, and n in terms of the rest n' that the state reads: a family with n' in place of i.
    pending = [(0, Family(base, (Fraction(0),), (), Fraction(1)))]
    while pending:
        state, n = pending.pop()
        if (tails := progressions(state)) is not None:
            families += [_substituted(n, tail._step, tail._constants[0]) for tail in tails]
        else:
            cycle = cycle_from(state)
            digits = [digit for _, digit in cycle]
            if cycle and accepting[state] and not any(digits):
                families.append(_substituted(n, 0, 0))
            if cycle:
                shift = n._step * Fraction(number_of(digits, base), base ** len(cycle) - 1)
                constants = (*n._constants[:-1], n._constants[-1] - shift, shift)
                n = Family(base, constants, (*n._lengths, len(cycle)), n._step)
            for position, (source, staying) in enumerate(cycle or [(state, None)]):
                pending += [
                    (target, _substituted(n, base ** (position + 1), number_of([*digits[:position], digit], base)))
                    for digit, target in enumerate(rows[source])
                    if digit != staying and not dead[target]
                ]
        if len(families) + len(pending) > MAX_FAMILIES or len(n._lengths) > _MAX_CYCLES:
            raise _NotFoundError
    return families


def _substituted(family: Family, a: Fraction | int, b: Fraction | int) -> Family:
    """The family with a·i + b in place of i."""
    constants, lengths = [*family._constants[:-1], family._constants[-1] + family._step * b], family._lengths
    while lengths and not (a or constants[-1]):  # a power times 0 needs no parameter
        constants, lengths = constants[:-1], lengths[:-1]
    return Family(family._base, tuple(constants), lengths, family._step * a)


def _merged(families: list[Family], table: Array, accepting: Array, budget: Budget) -> list[Family]:
    """Widen a family wherever that stays within the set and takes in another one."""
    automaton = cache(lambda family: automaton_of([family], table.shape[1], budget))

    def within(family: Family, outer: Array, outer_accepting: Array) -> bool:
        samples = tuples(range(3 if len(family._names()) < 4 else 2), repeat=len(family._names()))
        if not all(outer_accepting[state_of(outer, "lsd", int(family._at(sample)))] for sample in samples):
            return False
        inner, inner_accepting = automaton(family)
        _, here, there = product(inner, outer, budget)
        return not (inner_accepting[here] & ~outer_accepting[there]).any()

    pending = sorted(families, key=lambda family: len(family._names())) if len(families) <= _MAX_MERGED else []
    while pending:
        family = pending.pop()
        for wider in _widenings(family) if family in families else ():
            if is_natural(wider) and within(wider, table, accepting):
                rest = [other for other in families if other != family and not within(other, *automaton(wider))]
                if len(rest) + 1 < len(families):
                    families = [*rest, wider]
                    pending.append(wider)
                    break
    return families


def _widenings(family: Family) -> Iterator[Family]:
    """Families that contain this one: with a parameter starting at −1, or taking smaller steps."""
    base, constants, lengths, step = family._base, family._constants, family._lengths, family._step

    def one_turn_earlier(family: Family, cycle: int, turns: int = 1) -> Family:
        scale = base ** (turns * family._lengths[cycle])
        inner = tuple(c / scale for c in constants[cycle + 1 :])
        return replace(family, _constants=constants[: cycle + 1] + inner, _step=step / scale)

    for cycle, length in enumerate(lengths):
        yield one_turn_earlier(family, cycle)
        for parts in _prime_factors(length):
            shorter = replace(family, _lengths=(*lengths[:cycle], length // parts, *lengths[cycle + 1 :]))
            yield from (one_turn_earlier(shorter, cycle, turns) for turns in reversed(range(parts)))
    if step:
        yield _substituted(family, 1, -1)
        for parts in _prime_factors(step.numerator):
            finer = replace(family, _step=step / parts)
            yield _substituted(finer, 1, -min(parts - 1, constants[-1] // finer._step))


def _prime_factors(n: int) -> list[int]:
    return [int(prime) for prime, _ in fmpz(n).factor()]
