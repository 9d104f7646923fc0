"""The subset construction, for automata that guess."""

from collections.abc import Callable, Hashable, Iterable
from functools import cache
from typing import TypeVar

import numpy as np

from ctautomata.arrays import Array
from ctautomata.budget import Budget

State = TypeVar("State", bound=Hashable)
# A move reads one of some digits, or with None reads nothing.
Moves = Callable[[State], Iterable[tuple[Iterable[int] | None, State]]]

_WORK_OF_A_MEMBER = 5000  # sets of Python objects are slow beside arrays


def determinise(
    starts: Iterable[State], moves: Moves[State], accepts: Callable[[State], bool], base: int, budget: Budget, what: str
) -> tuple[Array, Array]:
    """The table whose states are sets of states, and which of them accept. It is neither padded nor minimal."""

    members = 0  # of all sets that were formed, as a measure of the work

    @cache
    def split_moves(state: State) -> tuple[list[State], list[tuple[int, State]]]:
        listed = list(moves(state))
        silent = [target for digits, target in listed if digits is None]
        return silent, [(digit, target) for digits, target in listed if digits is not None for digit in digits]

    @cache
    def number(seeds: frozenset[State]) -> int:
        nonlocal members
        states, pending = set(seeds), list(seeds)
        while pending:
            new = [target for target in split_moves(pending.pop())[0] if target not in states]
            states.update(new)
            pending += new
        members += len(seeds) + len(states)
        subset = frozenset(states)
        if subset not in numbers:
            numbers[subset] = len(subsets)
            subsets.append(subset)
        return numbers[subset]

    numbers: dict[frozenset[State], int] = {}
    subsets: list[frozenset[State]] = []
    table = []
    number(frozenset(starts))
    with budget.stage(f"states of {what}") as report:
        for subset in subsets:  # the list grows as it is read
            successors: list[set[State]] = [set() for _ in range(base)]
            for state in subset:
                for digit, target in split_moves(state)[1]:
                    successors[digit].add(target)
            members += base + sum(map(len, successors)) // 4
            table.append([number(frozenset(states)) for states in successors])
            budget.check_states(len(subsets), what)
            budget.check_memory(60 * members + 500 * split_moves.cache_info().currsize, what, "use a simpler set")
            budget.check_work(_WORK_OF_A_MEMBER * members, what, "use a simpler set")
            report(len(subsets))
    accepting = cache(accepts)
    return np.array(table, np.int32), np.array([any(map(accepting, subset)) for subset in subsets])
