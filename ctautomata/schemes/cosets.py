"""The attained residues, without building the automaton.

A state of the automaton is a row of the unit orbit times a unit. The units around the cycles through a row generate a
group, so the units that reach the row form whole cosets of it, and so do those that reach any later row. It is enough
to follow the cosets. In logarithms they are residue classes.

The high valuations are soon complete, with every unit multiple attained. Rows that have only those are then skipped.
"""

from functools import reduce

import numpy as np
from flint import fmpz

from ctautomata.algebra.ring import Ring
from ctautomata.arrays import Array
from ctautomata.schemes.orbits import UnitOrbit
from ctautomata.tables.components import along_paths, strong_components
from ctautomata.tables.crawl import Crawl

_BYTES_OF_A_RESIDUE = 16


class _Logarithms:
    """Each unit is ±g^e. The sign is needed only for p = 2, where the units are not cyclic."""

    def __init__(self, ring: Ring) -> None:
        self._p = p = ring.p
        self.length = int(self.lengths(ring.array([ring.modulus]))[0])
        g = 5 if p == 2 else _primitive_root(p)
        self.powers = np.ones(self.length, np.int32)
        known = 1
        while known < self.length:
            more = min(known, self.length - known, 2**20)
            self.powers[known : known + more] = ring.multiply(
                ring.array(self.powers[:more]), pow(g, known, ring.modulus)
            )
            known += more
        self._exponents = np.zeros(ring.modulus, np.int32)
        self._exponents[self.powers] = np.arange(self.length, dtype=np.int32)
        if p == 2:
            self._exponents[ring.modulus - self.powers] = self._exponents[self.powers]

    def lengths(self, moduli: Array) -> Array:
        """The order of g modulo powers of p."""
        return np.maximum(1, moduli // 4 if self._p == 2 else moduli // self._p * (self._p - 1))

    def of(self, units: Array) -> tuple[Array, Array]:
        """The exponents, and 1 for each minus sign."""
        return self._exponents[units].astype(np.int64), ((units & 3) == 3).astype(np.int64) * (self._p == 2)


def _primitive_root(p: int) -> int:
    """A generator of the units modulo every power of an odd prime."""
    exponents = [(p - 1) // int(q) for q, _ in fmpz(p - 1).factor()]
    g = next(g for g in range(2, p) if all(pow(g, e, p) != 1 for e in exponents))
    return g if pow(g, p - 1, p * p) != 1 else g + p


def attained_values(orbit: UnitOrbit) -> Array:
    """The residues that the sequence takes, in increasing order.

    A coset is a row (s, d, e, sign). It stands for row s of the orbit times every ±g^(e + i·d) with that sign.
    """
    ring, budget, what = orbit.ring, orbit.budget, f"the attained residues modulo {orbit.ring}"
    if ring.modulus >= 2**31 or _BYTES_OF_A_RESIDUE * ring.modulus > budget.max_memory:
        return np.unique(orbit.automaton()[1])  # no room for a table of logarithms
    budget.check_memory(60 * orbit.table.size + 200 * len(orbit.table), what)
    logarithms = _Logarithms(ring)
    exponents, signs = logarithms.of(orbit.units)
    has_sign = orbit.orders > 2
    one_each = _one_coset_for_each_row(orbit, logarithms, exponents, signs)
    attained = _Attained(orbit, logarithms)
    attained.add(one_each)

    def step(cosets: Array) -> Array:
        attained.add(cosets)
        row, (d, e, sign) = cosets[:, 0], cosets.T[1:, :, None]
        targets = orbit.table[row]
        d = np.gcd(d, one_each[targets, 1])
        moved = np.stack([targets, d, (e + exponents[row]) % d, (sign ^ signs[row]) * has_sign[targets]], axis=2)
        moved[orbit.orders[targets] <= attained.exhausted_order] = one_each[0]  # nothing new can come of these
        return moved

    bound = max(ring.modulus, len(orbit.table))
    Crawl(one_each[0], step, base=ring.p, bound=bound, budget=budget, what=what)
    return attained.residues()


def _one_coset_for_each_row(orbit: UnitOrbit, logarithms: _Logarithms, exponents: Array, signs: Array) -> Array:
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

    def __init__(self, orbit: UnitOrbit, logarithms: _Logarithms) -> None:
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
        for v in self._unfinished:
            at = np.flatnonzero(valuations == v)
            for step in np.unique(d[at]).tolist():
                if step not in self._classes[v]:
                    self._classes[v][step] = np.zeros((1 + (self._ring.p == 2 and v < self._ring.r - 1), step), bool)
                classes, same = self._classes[v][step], at[d[at] == step]
                classes[sign[same] % len(classes), e[same]] = True
        while self._unfinished and self._found(self._unfinished[-1]).all():
            self._unfinished.pop()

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
