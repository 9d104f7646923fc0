"""Listing and counting the numbers that a minimal padded lsd table accepts."""

from collections.abc import Iterator

import numpy as np

from ctautomata.arrays import Array
from ctautomata.budget import Budget
from ctautomata.digits import digits_of
from ctautomata.tables.reading import first_states


def dead_states(table: Array, accepting: Array) -> Array:
    """Which states accept nothing. A minimal table has at most one."""
    return ~accepting & (table == np.arange(len(table))[:, None]).all(axis=1)


def members(table: Array, accepting: Array) -> Iterator[int]:
    """In increasing order: length by length, and within a length from the most significant digit down."""
    base = table.shape[1]
    low_length = max(1, len(digits_of(1024, base)) - 1)  # so many low digits are tried all at once
    low_states = first_states(table, "lsd", base**low_length)
    yield from np.flatnonzero(accepting[low_states]).tolist()

    at_most_zero = (table[:, 0] == np.arange(len(table))) & dead_states(table, accepting)[table[:, 1:]].all(axis=1)
    reached = [np.unique(low_states)]  # after low_length digits, after one more, and so on
    while not at_most_zero[reached[-1]].all():
        # Each entry holds the digits chosen so far, the states from which they accept, and how many are left.
        pending = [(0, accepting, len(reached))]
        while pending:
            high, good, left = pending.pop()
            if left:
                possible = np.flatnonzero(good[table[reached[left - 1]]].any(axis=0)).tolist()
                pending += [(high * base + d, good[table[:, d]], left - 1) for d in reversed(possible) if high or d]
            else:
                yield from (high * len(low_states) + low for low in np.flatnonzero(good[low_states]).tolist())
        reached.append(np.unique(table[reached[-1]]))


def count_below(table: Array, accepting: Array, bound: int, budget: Budget) -> int:
    """Track how many words of each length reach each state: all of them, and those below the bound's low digits."""
    digits = digits_of(bound, table.shape[1])
    work = len(digits) * (table.size * (100 + bound.bit_length() // 30) + 10_000)
    budget.check_work(work, "counting the members", "ask for a smaller bound")
    every, below = np.zeros((2, len(table)), object)
    every[0] = 1
    with budget.stage("counting", len(digits)) as report:
        for done, digit in enumerate(digits):
            longer, longer_below = np.zeros((2, len(table)), object)
            np.add.at(longer, table[:, :digit].ravel(), every.repeat(digit))
            np.add.at(longer_below, table[:, digit], below)
            below = longer + longer_below
            np.add.at(longer, table[:, digit:].ravel(), every.repeat(table.shape[1] - digit))
            every = longer
            report(done)
    return int(below[accepting].sum())
