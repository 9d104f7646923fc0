"""Deterministic finite automata with output."""

from collections.abc import Callable, Hashable, Iterable
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from ctautomata.algebra.moduli import check_divides, check_prime, residue, valuation
from ctautomata.arguments import Integer, digit_order, integer, rational
from ctautomata.arrays import Array, encode
from ctautomata.budget import Budget
from ctautomata.dfao.targets import target_values
from ctautomata.dfao.written import encode_labels, written_outputs, written_table
from ctautomata.diagrams.drawable import Drawable
from ctautomata.diagrams.graph import Graph
from ctautomata.digits import ORDER_NAMES, Order
from ctautomata.errors import InputError, shown
from ctautomata.languages.index_set import IndexSet
from ctautomata.notation import Condition, Subject, counted, valuation_text
from ctautomata.progress import Progress
from ctautomata.tables.density import densities
from ctautomata.tables.minimise import minimise, trim
from ctautomata.tables.periods import eventual_period, recurring_states
from ctautomata.tables.reading import first_states, least_indices, state_of
from ctautomata.tables.transform import pad, product, reverse, subsequence

if TYPE_CHECKING:
    from automata.fa.dfa import DFA

_MAX_VALUES_NAMED = 8


class Automaton(Drawable):
    """A sequence that a finite automaton computes from the digits of n.

    `transitions[state][digit]` is the next state, `outputs[state]` is any hashable value, and the start is state 0.
    If zeros at the significant end of a word change the output, the spelling without them decides, and states are
    added so that they no longer do. Give a `modulus` if the outputs are residues, or a `cap` if they are valuations.

    >>> thue_morse = Automaton([[0, 1], [1, 0]], [0, 1])
    >>> thue_morse.terms(8), thue_morse.densities()
    ([0, 1, 1, 0, 1, 0, 0, 1], {0: Fraction(1, 2), 1: Fraction(1, 2)})
    """

    _table: Array
    _codes: Array  # the output of a state is _labels[_codes[state]]
    _labels: tuple[Any, ...]
    _order: Order
    _modulus: int | None
    _cap: int | None
    _subject: Subject | None = None
    _is_minimal = False  # known to be so, and numbered breadth-first

    def __init__(
        self,
        transitions: Iterable[Iterable[int]],
        outputs: Iterable[Hashable],
        *,
        order: Order = "lsd",
        modulus: Integer | None = None,
        cap: Integer | None = None,
    ) -> None:
        self._order = digit_order(order)
        self._modulus = None if modulus is None else integer(modulus, "the modulus", least=1)
        self._cap = None if cap is None else integer(cap, "the cap", least=1)
        table, values = written_table(transitions), written_outputs(outputs, self._modulus, self._cap)
        if len(values) != len(table):
            raise InputError(f"there are {len(table)} states but {len(values)} outputs")
        codes, self._labels = encode_labels(values)
        self._table, self._codes = pad(table, codes, self._order, Budget())

    @classmethod
    def _of_integers(
        cls,
        table: Array,
        values: Array,
        order: Order,
        subject: Subject | None,
        *,
        modulus: int | None = None,
        cap: int | None = None,
    ) -> "Automaton":
        """The automaton of a minimal table, whose outputs are residues or valuations."""
        result = cls.__new__(cls)
        codes, labels = encode(values)
        result._table, result._codes, result._labels, result._is_minimal = table, codes, tuple(labels), True
        result._order, result._modulus, result._cap, result._subject = order, modulus, cap, subject
        return result

    def _with(self, table: Array, codes: Array, **changes: object) -> "Automaton":
        """A copy with a minimal table in place of this one."""
        result = Automaton.__new__(Automaton)
        result.__dict__.update(self.__dict__, _table=table, _codes=codes, _is_minimal=True, **changes)
        return result

    @property
    def base(self) -> int:
        return self._table.shape[1]

    @property
    def order(self) -> Order:
        """Which digit is read first: the least significant ("lsd") or the most ("msd")."""
        return self._order

    @property
    def modulus(self) -> int | None:
        """The modulus, if the outputs are residues."""
        return self._modulus

    @property
    def cap(self) -> int | None:
        """The output that stands for "this or more", if the outputs are valuations."""
        return self._cap

    @property
    def definition(self) -> str | None:
        """The formula of the sequence whose residues or valuations these are, if it is known."""
        return self._subject.text if self._subject else None

    def __call__(self, n: Integer) -> Any:
        return self._labels[self._codes[state_of(self._table, self._order, integer(n, "the index", least=0))]]

    def terms(self, count: Integer) -> list[Any]:
        count = integer(count, "the number of terms", least=0)
        Budget().check_memory(30 * count, "this list of terms", "ask for fewer")
        return self._decoded(self._codes[first_states(self._table, self._order, count)])

    def nr_states(self) -> int:
        return len(self._table)

    def transitions(self) -> list[list[int]]:
        Budget().check_memory(40 * self._table.size + 60 * len(self._table), "listing the transitions")
        return self._table.tolist()

    def outputs(self) -> list[Any]:
        return self._decoded(self._codes)

    def _decoded(self, codes: Array) -> list[Any]:
        return [self._labels[code] for code in codes.tolist()]

    def values(self) -> set[Any]:
        """The values that the sequence takes."""
        return set(self._decoded(np.unique(self._codes if self._is_minimal else self._codes[trim(self._table)[1]])))

    def witnesses(self) -> dict[Any, int]:
        """For each value the least n that has it, by increasing n."""
        return {self._labels[code]: n for code, n in least_indices(self._table, self._codes, self._order).items()}

    def densities(self, *, max_states: int | None = None, progress: Progress = None) -> dict[Any, Fraction | None]:
        """For each value the natural density of its indices, or None where that is proved not to exist."""
        budget = Budget(max_states, progress)
        found = densities(*self._minimal_in("lsd", budget), budget)
        return {self._labels[code]: density for code, density in found.items()}

    def transient_values(self, *, max_states: int | None = None, progress: Progress = None) -> set[Any]:
        """The values that occur, but only finitely often. `where` lists their indices."""
        table, codes = self._minimal_in("lsd", Budget(max_states, progress))
        return set(self._decoded(np.setdiff1d(codes, codes[recurring_states(table)])))

    def period(self, *, max_states: int | None = None, progress: Progress = None) -> tuple[int, int] | None:
        """The least (preperiod, period) with A(n + period) = A(n) for all n ≥ preperiod, or None if there is none."""
        budget = Budget(max_states, progress)
        return eventual_period(*self._minimal_in("lsd", budget), budget)

    def minimize(self, *, progress: Progress = None) -> "Automaton":
        """The automaton with the fewest states for the same sequence and digit order."""
        return self.with_order(self._order, max_states=len(self._table), progress=progress)

    def with_order(self, order: Order, *, max_states: int | None = None, progress: Progress = None) -> "Automaton":
        """The minimal automaton that reads digits in this order. It may be exponentially larger."""
        order = digit_order(order)
        return self._with(*self._minimal_in(order, Budget(max_states, progress)), _order=order)

    def _minimal_in(self, order: Order, budget: Budget) -> tuple[Array, Array]:
        table, codes = (self._table, self._codes) if self._is_minimal else minimise(self._table, self._codes, budget)
        return (table, codes) if order == self._order else reverse(table, codes, budget)

    def map(self, function: Callable[[Any], Hashable], *, progress: Progress = None) -> "Automaton":
        """The minimal automaton of function(A(n)). It has no modulus and no cap."""
        _check_callable(function)
        budget = Budget(progress=progress)
        table, codes = self._minimal_in(self._order, budget)
        codes, used = encode(codes)
        return self._relabelled(table, codes, [function(self._labels[code]) for code in used], budget)

    def modulo(self, modulus: Integer) -> "Automaton":
        """The minimal automaton of the outputs modulo a number, which must divide this one's modulus if it has one."""
        modulus = integer(modulus, "the modulus", least=1)
        if self._cap is not None:
            raise InputError("the outputs are valuations, which do not determine the residues")
        check_divides(modulus, self._modulus or modulus)
        reduced = self.map(lambda value: residue(rational(value, "the output"), modulus, "the output"))
        return reduced._with(reduced._table, reduced._codes, _modulus=modulus, _subject=self._subject)

    def valuations(self, cap: Integer | None = None) -> "Automaton":
        """The minimal automaton of min(ν(A(n)), cap), for the prime base. The cap defaults to all that is known."""
        p = check_prime(self.base)
        known = self._cap if self._modulus is None else valuation(self._modulus, p)
        if cap is None and known is None:
            known = 1 + max(valuation(integer(value, "the output") or 1, p) for value in self.values())
        cap = integer(known if cap is None else cap, "the cap", least=1)
        if known is not None and cap > known:
            raise InputError(
                f"the cap {shown(cap)} is too large, as this automaton knows valuations only up to {known}"
            )
        if self._cap is None:
            capped = self.map(lambda value: min(cap, valuation(integer(value, "the output"), p)) if value else cap)
        else:
            capped = self.map(lambda value: min(cap, value))
        return capped._with(capped._table, capped._codes, _cap=cap, _subject=self._subject)

    def combine(
        self,
        other: "Automaton",
        function: Callable[[Any, Any], Hashable],
        *,
        max_states: int | None = None,
        progress: Progress = None,
    ) -> "Automaton":
        """The minimal automaton of function(A(n), B(n)), in this one's digit order. It has no modulus and no cap."""
        _check_callable(function)
        budget = Budget(max_states, progress)
        table, codes, pairs = self._paired(other, budget)
        return self._relabelled(table, codes, [function(*pair) for pair in pairs], budget)

    def _paired(self, other: "Automaton", budget: Budget) -> tuple[Array, Array, list[tuple[Any, Any]]]:
        """The product's table and codes, and the pair of outputs that each code stands for."""
        if not isinstance(other, Automaton):
            raise InputError(f"an Automaton can be combined only with another, not with {shown(other)}")
        right, right_codes = other._minimal_in(self._order if self.base == other.base else other._order, budget)
        table, here, there = product(self._table, right, budget)
        count = len(other._labels)
        codes, keys = encode(self._codes[here].astype(np.int64) * count + right_codes[there])
        return table, codes, [(self._labels[key // count], other._labels[key % count]) for key in keys]

    def _relabelled(self, table: Array, codes: Array, values: list[Any], budget: Budget) -> "Automaton":
        new_codes, labels = encode_labels(values)
        table, codes = minimise(table, new_codes[codes], budget)
        return self._with(table, codes, _labels=labels, _modulus=None, _cap=None, _subject=None)

    def subsequence(
        self, a: Integer, b: Integer = 0, *, max_states: int | None = None, progress: Progress = None
    ) -> "Automaton":
        """The minimal automaton of A(a·n + b), for a ≥ 1 and b ≥ 0."""
        a, b = integer(a, "the step a", least=1), integer(b, "the offset b", least=0)
        budget = Budget(max_states, progress)
        table, codes = minimise(*subsequence(*self._minimal_in("lsd", budget), a, b, budget), budget)
        return self._with(*((table, codes) if self._order == "lsd" else reverse(table, codes, budget)), _subject=None)

    def first_difference(
        self, other: "Automaton", *, max_states: int | None = None, progress: Progress = None
    ) -> int | None:
        """The least n at which the outputs differ, or None if they never do."""
        table, codes, pairs = self._paired(other, Budget(max_states, progress))
        if len({(A._modulus, A._cap) for A in (self, other)} - {(None, None)}) > 1:
            raise InputError(
                f"{self!r} and {other!r} have different moduli or caps, so even one sequence would differ from itself; "
                "bring them to the same with modulo() or valuations()"
            )
        differs = np.array([len(set(pair)) > 1 for pair in pairs])
        return least_indices(table, differs[codes], self._order).get(1)

    def __eq__(self, other: object) -> bool:
        """Whether the sequences are equal, in whichever digit orders. Automata in different bases never are."""
        if not isinstance(other, Automaton):
            return NotImplemented
        if self.base != other.base or self.terms(64) != other.terms(64):
            return False
        order = self._order if self._order == other._order else "lsd"
        (table, codes), (other_table, other_codes) = (A._minimal_in(order, Budget()) for A in (self, other))
        return np.array_equal(table, other_table) and self._decoded(codes) == other._decoded(other_codes)

    def __hash__(self) -> int:
        return hash((self.base, *self.terms(64)))

    def where(self, values: Any, *, max_states: int | None = None, progress: Progress = None) -> IndexSet:
        """The n at which the output is a value, is in a set, list or range of values, or satisfies a predicate.

        Residues are reduced by the modulus. Among valuations the cap stands for "the cap or more", and a question
        about a larger one is refused.
        """
        targets = target_values(values, self._labels, self._modulus, self._cap)
        accepting = np.array([label in targets for label in self._labels])[self._codes]
        asked = None
        if 0 < len(targets) <= _MAX_VALUES_NAMED and (self._modulus or self._cap):
            asked = Condition(tuple(sorted(targets)), self.base, self._modulus, self._cap, self._subject)
        return IndexSet._of(self._table, accepting, self._order, Budget(max_states, progress), asked)

    def to_dfa(self, values: Any, *, order: Order = "lsd", max_states: int | None = None) -> "DFA":
        """`where(values).to_dfa(order=order)`. The order is "lsd" unless given, whichever this automaton has."""
        return self.where(values, max_states=max_states).to_dfa(order=order, max_states=max_states)

    def __repr__(self) -> str:
        symbol = self._subject.symbol if self._subject else "A"
        about = ""
        if self._modulus is not None:
            about = f" of {symbol}(n) modulo {shown(self._modulus)}"
        elif self._cap is not None:
            about = f" of {valuation_text(self.base, symbol)} up to ≥{self._cap}"
        return f"<Automaton{about}: {counted(len(self._table), 'state')}, base {self.base}, {ORDER_NAMES[self._order]}>"

    def _graph(self) -> Graph:
        return Graph.of_table(self._table, self.outputs(), self._order, modulus=self._modulus, cap=self._cap)


def _check_callable(function: object) -> None:
    if not callable(function):
        raise InputError(f"a function of the outputs is expected, not {shown(function)}")
