"""Sets of indices that a finite automaton recognises."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np

from ctautomata.arguments import Integer, digit_order, integer
from ctautomata.arrays import Array
from ctautomata.budget import Budget
from ctautomata.diagrams.drawable import Drawable, Drawing
from ctautomata.diagrams.graph import Graph
from ctautomata.digits import Order
from ctautomata.errors import InputError, LimitError, shown
from ctautomata.languages import regex
from ctautomata.languages.closed_forms import closed_forms
from ctautomata.languages.family import Family
from ctautomata.languages.members import count_below, members
from ctautomata.languages.regex_reader import read_regex
from ctautomata.languages.regex_syntax import Expression, SyntaxName, spelled, syntax_of
from ctautomata.languages.set_notation import MAX_FAMILIES_SHOWN, families_latex, members_text
from ctautomata.notation import Condition, counted
from ctautomata.progress import Progress
from ctautomata.tables.density import densities
from ctautomata.tables.minimise import minimise
from ctautomata.tables.periods import recurring_states
from ctautomata.tables.reading import state_of
from ctautomata.tables.transform import image, pad, product, reverse

if TYPE_CHECKING:
    from automata.fa.dfa import DFA

MAX_REGEX_LENGTH = 10_000
_MAX_STATES_DISPLAYED, _MAX_REGEX_DISPLAYED = 100, 600


class IndexSet(Drawable):
    """A set of integers n ≥ 0 whose digit words form a regular language.

    It comes from `where`, `from_regex` or `from_dfa`. Its language holds every spelling of each member: with any
    number of zeros at the significant end, and the empty word for 0.

    >>> I = IndexSet.from_regex("1*0*", base=2)
    >>> I.first(5), 1023 in I, I.families(), I.density()
    ([0, 1, 3, 7, 15], True, [<Family 2^j − 1>], Fraction(0, 1))
    """

    # The minimal lsd table, numbered breadth-first, so equal sets have equal arrays.
    _table: Array
    _accepting: Array
    _condition: Condition | None

    def __init__(self, *arguments: object) -> None:
        raise InputError("an IndexSet comes from where(), IndexSet.from_regex() or IndexSet.from_dfa()")

    @classmethod
    def _of(
        cls, table: Array, accepting: Array, order: Order, budget: Budget, condition: Condition | None = None
    ) -> "IndexSet":
        """The set that a padded table accepts."""
        result = cls.__new__(cls)
        table, accepting = minimise(table, accepting, budget)
        result._table, result._accepting = (table, accepting) if order == "lsd" else reverse(table, accepting, budget)
        result._condition = condition
        return result

    @classmethod
    def _of_words(cls, table: Array, accepting: Array, order: Order, budget: Budget) -> "IndexSet":
        """The numbers whose spelling without padding is accepted, where 0 may also be spelled "0"."""
        has_zero = int(accepting[0] or accepting[table[0, 0]])
        return cls._of(*pad(table, accepting, order, budget, has_zero), order, budget)

    @classmethod
    def from_regex(
        cls,
        text: str,
        base: Integer = 2,
        *,
        order: Order = "lsd",
        max_states: int | None = None,
        progress: Progress = None,
    ) -> "IndexSet":
        """The n whose digit word, without padding, matches in full. The syntax is that of Python's `re`.

        The number 0 is a member if the empty word or "0" matches.
        """
        order, budget = digit_order(order), Budget(max_states, progress)
        return cls._of_words(*read_regex(text, _base(base), budget), order, budget)

    @classmethod
    def from_dfa(
        cls,
        dfa: "DFA",
        base: Integer = 2,
        *,
        order: Order = "lsd",
        max_states: int | None = None,
        progress: Progress = None,
    ) -> "IndexSet":
        """The n whose digit word, without padding, a DFA of automata-lib accepts. The DFA may be partial.

        The number 0 is a member if the empty word or "0" is accepted.
        """
        from ctautomata.languages.automata_lib import from_dfa

        order, budget = digit_order(order), Budget(max_states, progress)
        return cls._of_words(*from_dfa(dfa, _base(base), budget), order, budget)

    @property
    def base(self) -> int:
        return self._table.shape[1]

    def nr_states(self) -> int:
        """The size of the minimal complete DFA that reads the least significant digit first."""
        return len(self._table)

    def __contains__(self, n: object) -> bool:
        n = integer(n, "the index")
        return n >= 0 and bool(self._accepting[state_of(self._table, "lsd", n)])

    def __iter__(self) -> Iterator[int]:
        """The members in increasing order, without end if the set is infinite."""
        return members(self._table, self._accepting)

    def first(self, count: Integer) -> list[int]:
        """The least members. There are fewer if the set has fewer."""
        count = integer(count, "the number of members", least=0)
        if self.is_finite() and count > 1000:
            count = min(count, self.count_below(self.base ** self.nr_states()))
        Budget().check_memory(50 * count, "this list of members", "ask for fewer, or use count_below")
        return list(islice(self, count))

    def is_empty(self) -> bool:
        return not self._accepting.any()

    def __bool__(self) -> bool:
        return not self.is_empty()

    def is_finite(self) -> bool:
        return not self._accepting[recurring_states(self._table)].any()

    def count_below(self, bound: Integer, *, progress: Progress = None) -> int:
        """How many members are less than the bound."""
        return count_below(self._table, self._accepting, max(0, integer(bound, "the bound")), Budget(progress=progress))

    def density(self) -> Fraction | None:
        """The limit of count_below(N)/N, or None where it is proved not to exist."""
        return densities(self._table, self._accepting, Budget()).get(1, Fraction(0))

    def families(self) -> list[Family] | None:
        """Formulas whose values are exactly the members, checked against the automaton.

        None means that none were found, not that none exist. The families may overlap.
        """
        return None if self._families is None else list(self._families)

    @cached_property
    def _families(self) -> list[Family] | None:
        return closed_forms(self._table, self._accepting, Budget())

    def union(self, other: "IndexSet", *, max_states: int | None = None) -> "IndexSet":
        return self._combined(other, np.logical_or, max_states)

    def intersection(self, other: "IndexSet", *, max_states: int | None = None) -> "IndexSet":
        return self._combined(other, np.logical_and, max_states)

    def difference(self, other: "IndexSet", *, max_states: int | None = None) -> "IndexSet":
        return self._combined(other, np.greater, max_states)

    def symmetric_difference(self, other: "IndexSet", *, max_states: int | None = None) -> "IndexSet":
        return self._combined(other, np.logical_xor, max_states)

    __or__, __and__, __sub__, __xor__ = union, intersection, difference, symmetric_difference

    def __invert__(self) -> "IndexSet":
        return self._of(self._table, ~self._accepting, "lsd", Budget())

    def _combined(self, other: "IndexSet", rule: Callable[[Array, Array], Array], max_states: int | None) -> "IndexSet":
        if not isinstance(other, IndexSet):
            raise InputError(f"an IndexSet can be combined only with another, not with {shown(other)}")
        budget = Budget(max_states)
        table, here, there = product(self._table, other._table, budget)
        return self._of(table, rule(self._accepting[here], other._accepting[there]), "lsd", budget)

    def __eq__(self, other: object) -> bool:
        """Whether the sets have the same members. Sets in different bases are never equal."""
        if not isinstance(other, IndexSet):
            return NotImplemented
        return np.array_equal(self._table, other._table) and np.array_equal(self._accepting, other._accepting)

    def __hash__(self) -> int:
        return hash((self._table.tobytes(), self._accepting.tobytes()))

    def __le__(self, other: "IndexSet") -> bool:
        return self.difference(other).is_empty()

    def __lt__(self, other: "IndexSet") -> bool:
        return self <= other and self != other

    def image(
        self, a: Integer, b: Integer = 0, *, max_states: int | None = None, progress: Progress = None
    ) -> "IndexSet":
        """The numbers a·n + b for the members n, as far as they are not negative. Needs a ≥ 1."""
        a, b, budget = integer(a, "the factor a", least=1), integer(b, "the shift b"), Budget(max_states, progress)
        return self._of(*image(self._table, self._accepting, a, b, budget), "lsd", budget)

    def to_dfa(self, *, order: Order = "lsd", max_states: int | None = None) -> "DFA":
        """The minimal complete DFA, for automata-lib.

        It accepts every spelling of each member, so its `isfinite()` and `cardinality()` count spellings and not
        numbers. It reads `digit_word(n, base, order=order)`; `format(n, "b")` is such a word only for order="msd".
        """
        from ctautomata.languages.automata_lib import to_dfa

        budget = Budget(max_states)
        return to_dfa(*self._read_in(digit_order(order), budget), budget)

    def _read_in(self, order: Order, budget: Budget) -> tuple[Array, Array]:
        return (self._table, self._accepting) if order == "lsd" else reverse(self._table, self._accepting, budget)

    def regex(self, *, order: Order = "lsd", syntax: SyntaxName = "re", max_length: int = MAX_REGEX_LENGTH) -> str:
        """A short regular expression that matches, in full, every spelling of each member and no other word."""
        spelling = syntax_of(syntax, self.base)
        max_length = integer(max_length, "max_length", least=1)
        expression = self._expression(digit_order(order))
        if expression is None:
            return spelling.nothing
        if (length := regex.length_of(expression, spelling)) > max_length:
            raise LimitError(
                f"the shortest regular expression found has {shown(length)} characters, and the limit is {max_length}; "
                "raise max_length, or use regex_definitions(), which names its repeated parts"
            )
        Budget().check_memory(10 * length, "this regular expression", "use regex_definitions()")
        return spelled(expression, spelling, {})

    def regex_definitions(self, *, order: Order = "lsd", syntax: SyntaxName = "re") -> list[tuple[str, str]]:
        """The expression of `regex` as pairs (name, text), which stay short where it does not.

        Each text may use the names before it, and the last is the whole. Putting each text in place of its name, with
        no brackets added, gives what `regex` gives.
        """
        spelling = syntax_of(syntax, self.base)
        expression = self._expression(digit_order(order))
        return (
            [(spelling.name % 1, spelling.nothing)] if expression is None else regex.definitions(expression, spelling)
        )

    def _expression(self, order: Order) -> Expression | None:
        known = self.__dict__.setdefault("_expressions", {})
        if order not in known:
            known[order] = regex.shortest_expression(self._table, self._accepting, order)
        return known[order]

    def __getstate__(self) -> dict[str, object]:
        return {name: self.__dict__[name] for name in ("_table", "_accepting", "_condition")}

    def to_latex(self) -> str:
        """The set by its closed form, or else by its first members and regular expression, for math mode."""
        left = rf"\{{\, n \ge 0 : {self._condition.latex} \,\}} = " if self._condition else ""
        with suppress(LimitError):
            if (families := self.families()) is not None and len(families) <= MAX_FAMILIES_SHOWN:
                return left + families_latex(families)
        latex = left + r"\{" + members_text(self.first(11), 10, r"\dots") + r"\}"
        with suppress(LimitError):
            regex = self.regex(syntax="latex", max_length=_MAX_REGEX_DISPLAYED)
            latex += rf", \text{{ in base {self.base} from the least significant digit: }} {regex}"
        return latex

    def _repr_latex_(self) -> str | None:
        return f"${self.to_latex()}$" if self.nr_states() <= _MAX_STATES_DISPLAYED else None

    def _repr_markdown_(self) -> str | None:
        latex = self._repr_latex_()
        return latex and self._beside_figure(latex)

    def __repr__(self) -> str:
        where = f" where {self._condition.text}" if self._condition else ""
        size = counted(self.nr_states(), "state")
        return f"<IndexSet {{{members_text(self.first(7), 6)}}}{where}: base {self.base}, {size}>"

    def _graph(self) -> Graph:
        return Graph.of_table(self._table, self._accepting.tolist(), "lsd", is_set=True)

    def _drawn_in(self, order: Order, max_states: int | None) -> Drawable:
        table, accepting = self._read_in(order, Budget(max_states))
        return Drawing(Graph.of_table(table, accepting.tolist(), order, is_set=True))


def _base(value: object) -> int:
    base = integer(value, "the base", least=2)
    Budget().check_memory(2000 * base, f"an automaton in base {shown(base)}", "use a smaller base")
    return base
