"""Trimming and minimising tables."""

import numpy as np

from ctautomata.arrays import Array, encode
from ctautomata.budget import Budget
from ctautomata.tables.crawl import crawl_keys
from ctautomata.tables.index import RowIndex

_ENTRIES_AT_ONCE = 2**18


def trim(table: Array, start: int = 0) -> tuple[Array, Array]:
    """The part that the start reaches, numbered breadth-first, and the old number of each of its states."""
    budget = Budget(len(table))
    budget.max_memory += 8 * table.nbytes  # the table is there already, and this is no larger
    return crawl_keys(start, table.__getitem__, base=table.shape[1], bound=len(table), budget=budget, what="a table")


def equivalence_classes(table: Array, codes: Array, budget: Budget) -> Array:
    """Moore's algorithm: the classes of states that no word tells apart."""
    classes, distinct = encode(codes.astype(np.int64))
    count, work = len(distinct), 0
    at_once = max(1, _ENTRIES_AT_ONCE // table.shape[1])
    with budget.stage("merging equal states") as report:
        while count < len(table):
            work += 50 * table.size
            budget.check_work(work, f"minimising an automaton of {len(table):,} states")
            signatures = RowIndex(1 + table.shape[1], np.int32)
            pieces = (slice(i, i + at_once) for i in range(0, len(table), at_once))
            classes = np.concatenate([signatures.add(np.column_stack([classes[s], classes[table[s]]])) for s in pieces])
            if len(signatures) == count:
                break
            count = len(signatures)
            report(count)
    return classes


def minimise(table: Array, codes: Array, budget: Budget, start: int = 0) -> tuple[Array, Array]:
    """The minimal table with the same outputs, numbered breadth-first, and its codes."""
    classes = equivalence_classes(table, codes, budget)
    members = np.empty(int(classes.max()) + 1, np.int32)
    members[classes] = np.arange(len(table), dtype=np.int32)
    minimal, kept = trim(classes[table[members]], int(classes[start]))
    return minimal, codes[members[kept]]
