"""Tables made from other tables: reversal, products, padding, and the maps from n to a·n + b."""

from collections.abc import Iterator

import numpy as np

from ctautomata.arrays import Array, narrowest
from ctautomata.budget import Budget
from ctautomata.digits import Order, digits_of
from ctautomata.errors import InputError
from ctautomata.tables.crawl import Crawl, crawl_keys
from ctautomata.tables.minimise import equivalence_classes, trim
from ctautomata.tables.reading import state_of
from ctautomata.tables.subsets import determinise


def reverse(table: Array, codes: Array, budget: Budget) -> tuple[Array, Array]:
    """The minimal table that reads words from the other end.

    Its state after a word is the function that gives each old state's output on the reversed word.
    """
    table, kept = trim(table)
    crawl = Crawl(
        codes[kept].astype(np.int32),
        lambda rows: rows[:, table.T],
        base=table.shape[1],
        bound=int(codes.max()) + 1,
        budget=budget,
        what="the automaton for the other digit order",
    )
    return crawl.table, crawl.states[:, 0].astype(codes.dtype)


def product(left: Array, right: Array, budget: Budget) -> tuple[Array, Array, Array]:
    """The table that runs both, and for each of its states the left state and the right state."""
    if left.shape[1] != right.shape[1]:
        raise InputError(
            f"one reads base {left.shape[1]} and the other base {right.shape[1]}; they cannot be combined, "
            "since in general no automaton recognises what comes of two bases (Cobham's theorem)"
        )

    def step(pairs: Array) -> Array:
        return left[pairs // len(right)].astype(np.int64) * len(right) + right[pairs % len(right)]

    bound = len(left) * len(right)
    table, pairs = crawl_keys(0, step, base=left.shape[1], bound=bound, budget=budget, what="the product automaton")
    return table, pairs // len(right), pairs % len(right)


def pad(table: Array, codes: Array, order: Order, budget: Budget, zero_code: int | None = None) -> tuple[Array, Array]:
    """A padded table in which the spelling without padding decides. One that is padded comes back as it is.

    The number 0 gets `zero_code`, which is the start's code unless it is given.
    """
    zero = int(codes[0]) if zero_code is None else zero_code
    if order == "msd":
        if zero == codes[0] and (table[0, 0] == 0 or _ignores_first_zero(table, codes, budget)):
            return table, codes
        new_start = np.append(0, table[0, 1:] + 1).astype(np.int32)
        padded, kept = trim(np.vstack([new_start, table + 1]))
        return padded, np.append(zero, codes).astype(codes.dtype)[kept]
    reached = trim(table)[1]
    if zero == codes[0] and (codes[table[reached, 0]] == codes[reached]).all():
        return table, codes
    count = max(zero, int(codes.max())) + 1

    def step(keys: Array) -> Array:  # a key holds a state and the code after the last digit that was not 0
        targets = table[keys // count].astype(np.int64)
        remembered = codes[targets].astype(np.int64)
        remembered[:, 0] = keys % count
        return targets * count + remembered

    bound = len(table) * count
    padded, keys = crawl_keys(zero, step, base=table.shape[1], bound=bound, budget=budget, what="the automaton")
    return padded, (keys % count).astype(codes.dtype)


def _ignores_first_zero(table: Array, codes: Array, budget: Budget) -> bool:
    classes = equivalence_classes(table, codes, budget)
    return bool(classes[0] == classes[table[0, 0]])


def carries(a: int, b: int, base: int, budget: Budget) -> tuple[Array, Array, Array]:
    """The transducer from n to a·n + b, in lsd order: its table, the digits that it writes, and each state's carry."""
    bound = max(a, b) + 1
    dtype = object if narrowest(bound * base) is object else np.int64
    multiples = np.arange(base).astype(dtype) * a

    def totals(carry: Array) -> Array:
        return carry.astype(dtype)[:, None] + multiples

    what = "the carries of a·n + b"
    table, carry = crawl_keys(b, lambda c: totals(c) // base, base=base, bound=bound, budget=budget, what=what)
    return table, (totals(carry) % base).astype(np.intp), carry


def subsequence(table: Array, codes: Array, a: int, b: int, budget: Budget) -> tuple[Array, Array]:
    """The lsd table of A(a·n + b), not minimised."""
    base = table.shape[1]
    next_carry, written, _ = carries(a, b, base, budget)
    count = len(next_carry)

    def step(keys: Array) -> Array:
        state, carry = np.divmod(keys, count)
        return table[state[:, None], written[carry]].astype(np.int64) * count + next_carry[carry]

    result, keys = crawl_keys(0, step, base=base, bound=len(table) * count, budget=budget, what="the subsequence")
    flushed = result[:, 0]  # enough zeros write out any carry
    for _ in range(len(digits_of(max(a, b), base)).bit_length()):
        flushed = flushed[flushed]
    return result, codes[keys[flushed] // count]


def image(table: Array, accepting: Array, a: int, b: int, budget: Budget) -> tuple[Array, Array]:
    """The lsd table of the numbers a·n + b ≥ 0 for accepted n, not minimised. It guesses the digits of n."""
    base = table.shape[1]

    def moves(pair: tuple[int, int]) -> Iterator[tuple[list[int], tuple[int, int]]]:
        state, carry = pair
        for digit, target in enumerate(table[state].tolist()):
            next_carry, written = divmod(a * digit + carry, base)
            yield [written], (target, next_carry)

    def accepts(pair: tuple[int, int]) -> bool:
        state, carry = pair  # the rest n' of n must make a·n' + carry = 0
        return carry <= 0 and carry % a == 0 and bool(accepting[state_of(table, "lsd", -carry // a, state)])

    return determinise([(0, b)], moves, accepts, base, budget, "the image")
