"""Linear representations over Z/p^r, and their minimisation."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ctautomata.algebra.modules import Module, Step, closure
from ctautomata.algebra.ring import Ring
from ctautomata.arrays import Array
from ctautomata.budget import Budget
from ctautomata.digits import Order


@dataclass(frozen=True, eq=False)
class Representation:
    """A(n) = start · M[d0] · M[d1] ··· value, for the base-p digits d0, d1, ... of n, least significant first.

    M[0]·value = value, so that padding zeros change nothing.
    """

    ring: Ring
    start: Array
    matrices: Array
    value: Array

    @staticmethod
    def zero(ring: Ring) -> "Representation":
        return Representation(ring, ring.array([0]), np.zeros((ring.p, 1, 1), ring.dtype), ring.array([0]))

    @property
    def dimension(self) -> int:
        return len(self.start)

    def stepper(self) -> Step:
        """The map from rows to their products with every matrix."""
        times = self.ring.multiplier(np.hstack(list(self.matrices)))
        return lambda rows: times(rows).reshape(len(rows), len(self.matrices), self.dimension)

    def outputs(self, rows: Array) -> Array:
        """The first term of each row's sequence."""
        return self.ring.matmul(rows, self.value[:, None])[:, 0]

    def evaluate(self, word: Sequence[int], budget: Budget) -> int:
        """start · M[word[0]] · M[word[1]] ··· value."""
        if not self.start.any():
            return 0
        times = {digit: self.ring.multiplier(self.matrices[digit]) for digit in set(word)}
        row = self.start[None]
        with budget.stage("reading digits", len(word)) as report:
            for done, digit in enumerate(word):
                row = times[digit](row)
                report(done)
        return int(self.outputs(row)[0])

    def terms(self, count: int) -> list[int]:
        """The first terms, from A(p n + k) = start · M[k] · (the column of n)."""
        columns, step = self.value[None], self.transposed().stepper()
        while len(columns) < count:
            columns = step(columns[: -(-count // self.ring.p)]).reshape(-1, self.dimension)
        return self.transposed().outputs(columns[:count]).tolist()

    def transposed(self) -> "Representation":
        """The same sequence, read from the most significant digit."""
        return Representation(self.ring, self.value, self.matrices.transpose(0, 2, 1), self.start)

    def modulo(self, ring: Ring) -> "Representation":
        """The same sequence modulo a lower power of p."""
        return Representation(
            ring, *(ring.array(part % ring.modulus) for part in (self.start, self.matrices, self.value))
        )

    def restricted(self, budget: Budget) -> "Representation":
        """The same sequence, on a smallest generating set of the module that `start` reaches."""
        step = self.stepper()
        module = closure(self.ring, self.start, step, budget, len(self.matrices))
        return restrict(module, self.start, step, self.value)

    def observed(self, budget: Budget) -> "Representation":
        """The same sequence, in coordinates that are equal exactly when the rows' sequences are."""
        return self.transposed().restricted(budget).transposed()

    def read_in(self, order: Order, budget: Budget) -> "Representation":
        """For a minimal representation, one whose orbit is the minimal automaton in this digit order."""
        return self if order == "lsd" else self.restricted(budget).transposed()

    def minimal(self, budget: Budget) -> "Representation":
        """The same sequence in the least possible dimension, and observed."""
        return self.observed(budget).restricted(budget).observed(budget)


def restrict(module: Module, start: Array, step: Step, value: Array) -> Representation:
    """The representation on the generators of the module that `start` reaches."""
    ring = module.ring
    if not len(module):
        return Representation.zero(ring)
    moves = module.coordinates(step(module.generators).reshape(-1, len(start)))
    return Representation(
        ring,
        module.coordinates(start[None])[0],
        moves.reshape(len(module), -1, len(module)).transpose(1, 0, 2),
        ring.matmul(module.generators, value[:, None])[:, 0],
    )


def minimal_from_columns(ring: Ring, start: Array, step_columns: Step, value: Array, budget: Budget) -> Representation:
    """`Representation.minimal` for matrices that are given only by their action on columns."""
    observed = restrict(closure(ring, value, step_columns, budget), value, step_columns, start).transposed()
    return observed.restricted(budget).observed(budget)
