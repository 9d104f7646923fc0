"""Checking the lists in which a user writes an automaton."""

from typing import Any

import numpy as np

from ctautomata.algebra.moduli import residue
from ctautomata.arguments import integer, listed, rational
from ctautomata.arrays import Array
from ctautomata.errors import InputError, StateError, shown


def written_table(transitions: object) -> Array:
    rows = [listed(row, "each state's transitions") for row in listed(transitions, "the transitions")]
    if not rows or len(rows[0]) < 2:
        raise InputError("an automaton needs at least one state, with a transition for each of at least two digits")
    for state, row in enumerate(rows):
        if len(row) != len(rows[0]):
            raise StateError(state, f"it has {len(row)} transitions, but state 0 has {len(rows[0])}")
        for digit, target in enumerate(row):
            if type(target) is not int:
                target = row[digit] = integer(target, f"state {state}, digit {digit}: the target")
            if not 0 <= target < len(rows):
                raise StateError(
                    state, f"digit {digit} leads to {shown(target)}, but the last state is {len(rows) - 1}"
                )
    return np.array(rows, np.int32)


def written_outputs(outputs: object, modulus: int | None, cap: int | None) -> list[Any]:
    values = list(outputs) if isinstance(outputs, str) else listed(outputs, "the outputs")
    if modulus is not None and cap is not None:
        raise InputError("outputs are residues, with a modulus, or valuations, with a cap, but not both")
    if modulus is not None:
        return [residue(rational(value, "the output"), modulus, "the output") for value in values]
    if cap is not None:
        return [min(integer(value, "a valuation", least=0), cap) for value in values]
    return values


def encode_labels(values: list[Any]) -> tuple[Array, tuple[Any, ...]]:
    codes: dict[Any, int] = {}
    numbered = []
    for value in values:
        try:
            numbered.append(codes.setdefault(value.item() if isinstance(value, np.generic) else value, len(codes)))
        except TypeError:
            raise InputError(f"an output must be hashable, and {shown(value)} is not") from None
    return np.array(numbered, np.int32), tuple(codes)
