"""What each kind of result says about a sequence, in a form that can be checked."""

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace

import numpy as np

from ctautomata.algebra.moduli import modulus_text
from ctautomata.algebra.ring import Ring
from ctautomata.arrays import Array
from ctautomata.budget import Budget
from ctautomata.dfao.automaton import Automaton
from ctautomata.errors import shown
from ctautomata.languages.index_set import IndexSet
from ctautomata.notation import Subject, subscript
from ctautomata.schemes.rules import Rules
from ctautomata.schemes.scheme import Scheme


@dataclass(frozen=True)
class Precision:
    """A claim depends on A(n) only modulo p^r, and perhaps only up to units."""

    p: int
    r: int
    ignores_units: bool = False

    @property
    def modulus(self) -> int:
        return self.p**self.r

    def __str__(self) -> str:
        return f"modulo {modulus_text(self.p, self.r)}"

    def valuation(self, value: int) -> int:
        return round(math.log(math.gcd(value, self.modulus), self.p))


@dataclass(frozen=True, eq=False)
class TableClaim:
    """The lsd table gives expected(A(n)) at every n."""

    precision: Precision
    table: Array
    outputs: list[Hashable]
    expected: Callable[[int], Hashable]

    def output(self, n: int) -> Hashable:
        state = 0
        while n:
            n, digit = divmod(n, self.precision.p)
            state = self.table.item(state, digit)
        return self.outputs[state]


# Rules claim that their state 0 is A.
Claim = Rules | TableClaim


def claim_of(result: Scheme | Automaton | IndexSet) -> Claim | None:
    """None where the result does not say what its outputs mean. An automaton must be lsd."""
    if isinstance(result, Scheme):
        return result._rules if _valuations_of(result) is None else _powers_claim(result._rules)
    if isinstance(result, IndexSet):
        asked = result._condition
        precision = asked and _precision(asked.base, asked.modulus, asked.cap)
        if asked is None or precision is None:
            return None
        observe, values = _observer(precision, asked.modulus), set(asked.values)
        if values == {0}:  # being divisible does not depend on a unit
            precision = replace(precision, ignores_units=True)
        return TableClaim(precision, result._table, result._accepting.tolist(), lambda value: observe(value) in values)
    precision = _precision(result.base, result.modulus, result.cap)
    if precision is None:
        return None
    if precision.modulus != result.modulus:
        return TableClaim(precision, result._table, result.outputs(), _observer(precision, result.modulus))
    ring, targets = Ring(precision.p, precision.r), result._table[:, :, None]
    return Rules(ring, targets, np.ones(targets.shape, np.int8), ring.array(result.outputs()))


def recorded_definition(result: Scheme | Automaton | IndexSet) -> str | None:
    if isinstance(result, IndexSet):
        subject: Subject | None = result._condition.subject if result._condition else None
        return subject.text if subject else None
    return (_valuations_of(result) if isinstance(result, Scheme) else None) or result.definition


def _valuations_of(scheme: Scheme) -> str | None:
    """The definition of A, if this is the scheme of p^ν(A(n))."""
    text, opening = scheme.definition or "", f"{scheme.base}^ν{subscript(scheme.base)}("
    return text[len(opening) : -1] if text.startswith(opening) and scheme.is_automatic() else None


def _powers_claim(rules: Rules) -> TableClaim:
    modulus, precision = rules.ring.modulus, Precision(rules.ring.p, rules.ring.r, ignores_units=True)
    outputs = [*rules.initial.tolist(), 0]
    return TableClaim(precision, rules.table(), outputs, lambda value: math.gcd(value, modulus) % modulus)


def _precision(base: int, modulus: int | None, cap: int | None) -> Precision | None:
    if any(base % d == 0 for d in range(2, math.isqrt(base) + 1)):
        return None
    if modulus is None:
        Budget().check_memory((cap or 0) ** 2, f"the cap {shown(cap)}", "use a smaller cap")  # before p^cap is computed
        return None if cap is None else Precision(base, cap, ignores_units=True)
    r = round(math.log(modulus, base))
    return Precision(base, max(1, r)) if base**r == modulus else None


def _observer(precision: Precision, modulus: int | None) -> Callable[[int], int]:
    return precision.valuation if modulus is None else lambda value: value % modulus
