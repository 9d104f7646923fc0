"""Reading numbers with a table, and finding the least number that reaches a state."""

from collections.abc import Iterator

import numpy as np

from ctautomata.arrays import Array, narrowest
from ctautomata.digits import Order, digits_of


def state_of(table: Array, order: Order, n: int, start: int = 0) -> int:
    digits = digits_of(n, table.shape[1])
    state = start
    for digit in digits if order == "lsd" else reversed(digits):
        state = table.item(state, digit)
    return state


def first_states(table: Array, order: Order, count: int, start: int = 0) -> Array:
    """The state that each n below the count leads to, read with some padding."""
    states = np.array([start], np.int32)
    while len(states) < count:
        if order == "lsd":
            states = table[states, : -(-count // len(states))].T.ravel()
        else:
            states = table[states[: -(-count // table.shape[1])]].ravel()
    return states[:count]


def layers(table: Array, order: Order, size: int | None = None) -> Iterator[tuple[Array, Array]]:
    """For each length, the states first reached at that length and the least number that does it, by that number.

    An output's least index is its first occurrence here: a word that passes through a state of an earlier layer has
    a shorter word with the same output. A table that a search left unfinished has `size` states and fewer rows.
    """
    base = table.shape[1]
    seen = np.zeros(size or len(table), bool)
    states, numbers, weight = np.zeros(1, np.int32), np.zeros(1, np.int64), 1
    while len(states):
        seen[states] = True
        yield states, numbers
        if states[0] >= len(table):
            return
        # List the successors by increasing number: in lsd order, the new digit counts most.
        successors = (table[states].T if order == "lsd" else table[states]).ravel()
        unseen = np.flatnonzero(~seen[successors])
        firsts = unseen[np.sort(np.unique(successors[unseen], return_index=True)[1])]
        dtype = object if narrowest(weight * base) is object else np.int64
        if order == "lsd":
            numbers = (firsts // len(states)).astype(dtype) * weight + numbers[firsts % len(states)].astype(dtype)
        else:
            numbers = numbers[firsts // base].astype(dtype) * base + (firsts % base).astype(dtype)
        states, weight = successors[firsts], weight * base


def least_indices(table: Array, codes: Array, order: Order) -> dict[int, int]:
    """For each code that occurs, the least n that has it, by increasing n."""
    codes = codes.astype(np.int32, copy=False)
    least: dict[int, int] = {}
    missing = np.zeros(int(codes.max()) + 1, bool)
    missing[codes] = True
    for states, numbers in layers(table, order):
        found = codes[states]
        fresh = np.flatnonzero(missing[found])
        firsts = fresh[np.sort(np.unique(found[fresh], return_index=True)[1])]
        least.update(zip(found[firsts].tolist(), numbers[firsts].tolist(), strict=True))
        missing[found] = False
        if not missing.any():
            break
    return least
