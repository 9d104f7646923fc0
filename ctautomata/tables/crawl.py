"""The one breadth-first search that builds every derived table."""

from collections.abc import Callable

import numpy as np

from ctautomata.arrays import Array, narrowest
from ctautomata.budget import Budget
from ctautomata.tables.index import KeyIndex, RowIndex

_ENTRIES_AT_ONCE = 2**17  # small enough to stay in the processor's cache


class Crawl:
    """The states that a start reaches, numbered breadth-first by increasing digit.

    A state is a row of integers in 0..bound-1. `step` takes rows of shape (count, width) to their successors, of
    shape (count, base, width). The search ends early at the first layer for which `until` holds, and leaves that
    layer without transitions.
    """

    def __init__(
        self,
        start: Array,
        step: Callable[[Array], Array],
        *,
        base: int,
        bound: int,
        budget: Budget,
        what: str,
        until: Callable[[Array], object] = lambda rows: False,
    ) -> None:
        width, dtype = len(start), narrowest(bound)
        direct = width == 1 and 4 * bound <= budget.max_memory // 2
        self.index = KeyIndex(bound) if direct else RowIndex(width, dtype)
        entry_bytes = 40 + bound.bit_length() // 8 if dtype is object else np.dtype(dtype).itemsize
        state_bytes = 8 * base + (12 if direct else 32 + 3 * width * entry_bytes)
        at_once = max(1, _ENTRIES_AT_ONCE // (base * width))

        self.index.add(start[None])
        pieces = [np.empty((0, base), np.int32)]
        done = 0
        with budget.stage(f"states of {what}") as report:
            while done < len(self.index):
                layer = self.index.rows[done:]
                chunks = [layer[i : i + at_once] for i in range(0, len(layer), at_once)]
                if any(map(until, chunks)):
                    break
                for chunk in chunks:
                    successors = step(chunk if dtype is object else chunk.astype(np.int64))
                    pieces.append(self.index.add(successors.reshape(-1, width)).reshape(-1, base))
                    budget.check_states(len(self.index), what)
                    budget.check_memory(state_bytes * len(self.index), f"{what}, at {len(self.index):,} states so far,")
                    report(len(self.index))
                done += len(layer)
        self.table: Array = np.concatenate(pieces)
        self.states: Array = self.index.rows


def crawl_keys(
    start: int,
    step: Callable[[Array], Array],
    *,
    base: int,
    bound: int,
    budget: Budget,
    what: str,
) -> tuple[Array, Array]:
    """(table, states) where a state is one integer, and `step` takes shape (count,) to (count, base)."""
    first = np.array([start], narrowest(bound))
    crawl = Crawl(first, lambda rows: step(rows[:, 0]), base=base, bound=bound, budget=budget, what=what)
    keys = crawl.states[:, 0]
    return crawl.table, keys if keys.dtype == object else keys.astype(np.int64)
