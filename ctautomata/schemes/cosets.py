"""The attained residues, without building the automaton.

A state of the automaton is a row of the unit orbit times a unit. The units around the cycles through a row generate a
group, so the units that reach the row form whole cosets of it, and so do those that reach any later row. It is enough
to follow the cosets. In logarithms they are residue classes.

The high valuations are soon complete, with every unit multiple attained. Rows that have only those are then skipped.
"""

from collections import defaultdict
from functools import reduce

import numpy as np
from flint import fmpz

from ctautomata.algebra.logarithms import Logarithms
from ctautomata.arrays import Array
from ctautomata.schemes.orbits import UnitOrbit
from ctautomata.tables.components import along_paths, strong_components
from ctautomata.tables.index import RowIndex

_BYTES_OF_A_RESIDUE = 16


def attained_values(orbit: UnitOrbit) -> Array:
    """The residues that the sequence takes, in increasing order.

    A coset is a row (s, d, e, sign). It stands for row s of the orbit times every ±g^(e + i·d) with that sign.
    """
    ring, budget, what = orbit.ring, orbit.budget, f"the attained residues modulo {orbit.ring}"
    if ring.modulus >= 2**31 or _BYTES_OF_A_RESIDUE * ring.modulus > budget.max_memory:
        return np.unique(orbit.automaton()[1])  # no room for a table of logarithms
    budget.check_memory(60 * orbit.table.size + 200 * len(orbit.table), what)
    logarithms = Logarithms(ring)
    exponents, signs = logarithms.of(orbit.units)
    has_sign = orbit.orders > 2
    one_each = _one_coset_for_each_row(orbit, logarithms, exponents, signs)
    attained = _Attained(orbit, logarithms)
    attained.add(one_each)

    packing = _Packing(logarithms.length)

    def step(cosets: Array) -> Array:
        row, (d, e, sign) = cosets[:, 0], cosets.T[1:, :, None]
        targets = orbit.table[row]
        d = np.gcd(d, one_each[targets, 1])
        return (
            np.stack([targets, d, (e + exponents[row]) % d, (sign ^ signs[row]) * has_sign[targets]]).reshape(4, -1).T
        )

    # No edge raises the order, so the cosets of one order can be forgotten before those of the next are followed.
    waiting: defaultdict[int, list[Array]] = defaultdict(list, {int(orbit.orders[0]): [packing.pack(one_each[:1])]})
    at_once, followed = max(1, 2**16 // ring.p), 0
    with budget.stage("cosets of units") as report:
        while (order := max(waiting, default=0)) > attained.exhausted_order:
            seen, arrivals, done = RowIndex(1, np.int64), waiting.pop(order), 0
            while (arrivals or done < len(seen)) and order > attained.exhausted_order:
                if done == len(seen):
                    seen.add(arrivals.pop())
                    continue
                cosets = packing.unpack(seen.rows[done : done + at_once])
                done, followed = done + len(cosets), followed + len(cosets)
                attained.add(cosets)
                moved = step(cosets)
                keys, orders = packing.pack(moved), orbit.orders[moved[:, 0]]
                seen.add(keys[orders == order])
                for lower in ring.p ** np.arange(ring.r):
                    if attained.exhausted_order < lower < order and (found := orders == lower).any():
                        waiting[int(lower)].append(keys[found])
                held = sum(keys.size for later in (arrivals, *waiting.values()) for keys in later)
                budget.check_states(len(seen), what)
                budget.check_memory(45 * len(seen) + 8 * held, what)
                report(followed)
    return attained.residues()


class _Packing:
    """A coset as one integer. The ranges of e for all possible d are laid end to end."""

    def __init__(self, length: int) -> None:
        self._divisors = np.array([1])
        for prime, multiplicity in fmpz(length).factor():
            self._divisors = np.sort(np.outer(self._divisors, int(prime) ** np.arange(multiplicity + 1)).ravel())
        self._offsets = np.cumsum(self._divisors) - self._divisors
        self._bits = int(self._divisors.sum()).bit_length()

    def pack(self, cosets: Array) -> Array:
        row, d, e, sign = cosets.T
        return (((2 * row + sign) << self._bits) + self._offsets[np.searchsorted(self._divisors, d)] + e)[:, None]

    def unpack(self, keys: Array) -> Array:
        high, low = keys[:, 0] >> self._bits, keys[:, 0] & ((1 << self._bits) - 1)
        which = np.searchsorted(self._offsets, low, side="right") - 1
        return np.stack([high >> 1, self._divisors[which], low - self._offsets[which], high & 1]).T


def _one_coset_for_each_row(orbit: UnitOrbit, logarithms: Logarithms, exponents: Array, signs: Array) -> Array:
    """The unit of one path to each row, times the group of the cycles through that row."""
    table, p = orbit.table, orbit.ring.p
    component, tree = strong_components(table)
    inside = np.flatnonzero(component[table] == component[:, None])
    sources, targets = inside // p, table.ravel()[inside]
    paths, cycles = [], []
    for weights, first in zip((exponents, signs), logarithms.of(np.array(orbit.first_unit)), strict=True):
        paths.append(first + along_paths(tree // p, weights.ravel()[tree], np.add, identity=0))
        cycles.append(paths[-1][sources] + weights.ravel()[inside] - paths[-1][targets])
    steps = np.zeros(len(table), np.int64)
    np.gcd.at(steps, component[sources], cycles[0] << (cycles[1] & 1))  # a unit with a minus sign counts by its square
    d = np.gcd(steps[component], logarithms.lengths(orbit.orders))
    return np.column_stack([np.arange(len(table)), d, paths[0] % d, (paths[1] & 1) * (orbit.orders > 2)])


class _Attained:
    """The residues p^v·(±g^e) found so far: for each v and d, which classes of e modulo d occur with each sign."""

    def __init__(self, orbit: UnitOrbit, logarithms: Logarithms) -> None:
        self._ring = ring = orbit.ring
        self._logarithms = logarithms
        self._valuations = ring.valuations(orbit.values)
        powers = ring.p ** np.arange(ring.r + 1)
        self._exponents, self._signs = logarithms.of(orbit.values // powers[self._valuations])
        self._lengths = logarithms.lengths(ring.modulus // powers)
        self._classes: dict[int, dict[int, Array]] = {v: {} for v in np.unique(self._valuations).tolist() if v < ring.r}
        self._unfinished = list(self._classes)

    @property
    def exhausted_order(self) -> int:
        """A row of this order or less has only values of which every unit multiple is found already."""
        return self._ring.p ** (self._ring.r - 1 - max(self._unfinished, default=-1))

    def add(self, cosets: Array) -> None:
        row, d, e, sign = cosets.T
        valuations = self._valuations[row]
        d = np.gcd(d, self._lengths[valuations])
        e, sign = (e + self._exponents[row]) % d, sign ^ self._signs[row]
        for v in set(self._unfinished) & set(np.flatnonzero(np.bincount(valuations)).tolist()):
            at = np.flatnonzero(valuations == v)
            for step in np.unique(d[at]).tolist():
                if step not in self._classes[v]:
                    self._classes[v][step] = np.zeros((1 + (self._ring.p == 2 and v < self._ring.r - 1), step), bool)
                classes, same = self._classes[v][step], at[d[at] == step]
                classes[sign[same] % len(classes), e[same]] = True
            if sum(np.count_nonzero(c) / c.size for c in self._classes[v].values()) > 0.99 and self._found(v).all():
                self._unfinished.remove(v)

    def _found(self, v: int) -> Array:
        """For each sign, which exponents occur."""
        tiled = (np.tile(classes, self._lengths[v] // step) for step, classes in self._classes[v].items())
        return reduce(np.logical_or, tiled)

    def residues(self) -> Array:
        ring = self._ring
        attained = np.zeros(ring.modulus, bool)
        attained[0] = (self._valuations == ring.r).any()
        for v in self._classes:
            for factor, exponents in zip((ring.p**v, -(ring.p**v)), self._found(v), strict=False):
                units = self._logarithms.powers[: len(exponents)][exponents]
                attained[ring.reduce(ring.array(units) * factor)] = True
        return np.flatnonzero(attained)
