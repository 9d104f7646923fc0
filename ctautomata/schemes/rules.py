"""The recurrences of a scheme, as arrays."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ctautomata.algebra.moduli import residue
from ctautomata.algebra.representation import Representation, minimal_from_columns
from ctautomata.algebra.ring import Ring
from ctautomata.arguments import integer, listed, rational
from ctautomata.arrays import Array
from ctautomata.budget import Budget
from ctautomata.digits import digits_of
from ctautomata.errors import InputError, StateError, shown
from ctautomata.tables.minimise import trim

Transitions = list[list[dict[int, int]]]


@dataclass(frozen=True, eq=False)
class Rules:
    """A_i(p n + k) = Σ over t of coefficients[i, k, t] · A_targets[i, k, t](n), and A_i(0) = initial[i].

    Shorter sums are filled up with zero coefficients. The last axis has length 1 exactly in a scaling scheme.
    """

    ring: Ring
    targets: Array
    coefficients: Array
    initial: Array

    @staticmethod
    def written(transitions: object, initial_conds: object, ring: Ring) -> "Rules":
        """Rules from the lists of a user, checked."""
        rows = [listed(row, "each state's transitions") for row in listed(transitions, "the transitions")]
        initial = [_element(c, ring, "the initial condition") for c in listed(initial_conds, "the initial conditions")]
        if not rows:
            raise InputError("a scheme needs at least one state")
        if len(initial) != len(rows):
            raise InputError(f"there are {len(rows)} states but {len(initial)} initial conditions")
        sums = []
        for i, row in enumerate(rows):
            try:
                sums += _written_state(row, initial[i], initial, ring)
            except InputError as error:
                raise StateError(i, str(error)) from None
        return Rules._of_sums(ring, sums, initial)

    @staticmethod
    def _of_sums(ring: Ring, sums: list[list[tuple[int, int]]], initial: list[int]) -> "Rules":
        width = max(1, max(map(len, sums)))
        Budget().check_memory(len(sums) * width * 3 * ring.entry_bytes, "this scheme", "write it with shorter sums")
        filled = ring.array([terms + [(0, 0)] * (width - len(terms)) for terms in sums])
        filled = filled.reshape(len(initial), ring.p, width, 2)
        return Rules(ring, filled[..., 0].astype(np.int32), filled[..., 1], ring.array(initial))

    @staticmethod
    def of_matrices(ring: Ring, matrices: Array, initial: Array) -> "Rules":
        rows = matrices.transpose(1, 0, 2)
        width = max(1, int((rows != 0).sum(axis=2).max()))
        targets = np.argsort(rows == 0, axis=2, kind="stable")[:, :, :width]
        return Rules(ring, targets.astype(np.int32), np.take_along_axis(rows, targets, axis=2), initial)

    def __len__(self) -> int:
        return len(self.initial)

    @property
    def is_scaling(self) -> bool:
        return self.targets.shape[2] == 1

    @cached_property
    def is_automatic(self) -> bool:
        return self.is_scaling and bool((self.coefficients <= 1).all())

    def transitions(self) -> Transitions:
        Budget().check_memory(250 * self.targets.size, "listing the transitions", "use a smaller kind of scheme")
        return [
            [{j: c for j, c in zip(*terms, strict=True) if c} for terms in zip(*state, strict=True)]
            for state in zip(self.targets.tolist(), self.coefficients.tolist(), strict=True)
        ]

    def table(self) -> Array:
        """Where the terms of the sums lead, with one more state for those that are 0."""
        targets = np.where(self.coefficients != 0, self.targets, len(self)).reshape(len(self), -1)
        return np.vstack([targets, np.full(targets.shape[1], len(self))]).astype(np.int32)

    def reaches_zero(self) -> bool:
        """Whether some rule that state 0 leads to has an empty sum, other than in the zero sequence itself."""
        reached = trim(self.table())[1]
        used = (self.coefficients[reached[reached < len(self)]] != 0).any(axis=2)
        return not used.all() and bool(used.any() or self.initial[0])

    def scaling_term(self, n: int) -> int:
        state, factor = 0, 1
        for k in digits_of(n, self.ring.p):
            factor = factor * self.coefficients.item(state, k, 0) % self.ring.modulus
            state = self.targets.item(state, k, 0)
        return factor * self.initial.item(state) % self.ring.modulus

    def scaling_terms(self, count: int) -> list[int]:
        ring = self.ring
        states, factors = np.zeros(1, np.int32), ring.array([1])
        while len(states) < count:
            digits = slice(-(-count // len(states)))
            factors = ring.multiply(ring.array(self.coefficients[states, digits, 0].T), factors).ravel()
            states = self.targets[states, digits, 0].T.ravel()
        return ring.multiply(factors, self.initial[states])[:count].tolist()

    def minimal_representation(self, budget: Budget) -> Representation:
        ring = self.ring
        coefficients = ring.array(self.coefficients)

        def step_columns(columns: Array) -> Array:
            total = np.zeros((len(columns), len(self), ring.p), ring.dtype)
            for t in range(self.targets.shape[2]):
                total = ring.reduce(total + ring.multiply(columns[:, self.targets[:, :, t]], coefficients[:, :, t]))
            return total.transpose(0, 2, 1)

        start = np.zeros(len(self), ring.dtype)
        start[0] = 1
        return minimal_from_columns(ring, start, step_columns, self.initial, budget)


def _element(value: object, ring: Ring, name: str) -> int:
    return value % ring.modulus if type(value) is int else residue(rational(value, name), ring.modulus, name)


def _written_state(row: list[object], first_term: int, initial: list[int], ring: Ring) -> list[list[tuple[int, int]]]:
    if len(row) != ring.p:
        raise InputError(
            f"it has {len(row)} transitions, but modulo {ring} it needs {shown(ring.p)}, one for each digit"
        )
    sums = [_written_sum(terms, digit, len(initial), ring) for digit, terms in enumerate(row)]
    implied = sum(c * initial[j] for j, c in sums[0]) % ring.modulus
    if implied != first_term:
        raise InputError(
            f"its initial condition {shown(first_term)} is inconsistent with its rule for the digit 0, "
            f"which at n = 0 gives {shown(implied)} modulo {ring}"
        )
    return sums


def _written_sum(terms: object, digit: int, states: int, ring: Ring) -> list[tuple[int, int]]:
    if not isinstance(terms, Mapping):
        raise InputError(f"a transition is a dict from states to coefficients, not {shown(terms)}")
    total: dict[int, int] = {}
    for key, coefficient in terms.items():
        j = integer(key, "a target")
        if not 0 <= j < states:
            raise InputError(f"digit {digit} leads to {shown(j)}, but the last state is {states - 1}")
        total[j] = (total.get(j, 0) + _element(coefficient, ring, "the coefficient")) % ring.modulus
    return sorted((j, c) for j, c in total.items() if c)
