"""What can be said about an index set, for theorems and the command line.

A fact that a limit keeps out of reach is said to be not computed, and is never confused with one that is false.
"""

from fractions import Fraction
from functools import cached_property
from typing import Any

from ctautomata.digits import ORDER_NAMES, Order, decimal, digit_legend
from ctautomata.errors import LimitError
from ctautomata.languages.family import Family
from ctautomata.languages.index_set import IndexSet
from ctautomata.languages.regex_syntax import SyntaxName
from ctautomata.languages.set_notation import MAX_FAMILIES_SHOWN, members_text, membership, parameters_of
from ctautomata.notation import fraction_text

_MAX_FAMILIES_LISTED = 40
_MAX_DEFINITIONS = 200
_MEMBERS_SHOWN = 10


class Description:
    def __init__(self, indices: IndexSet) -> None:
        self.indices = indices

    @cached_property
    def families(self) -> list[Family] | None:
        try:
            return self.indices.families()
        except LimitError:
            return None

    @property
    def has_short_formula(self) -> bool:
        return self.families is not None and len(self.families) <= MAX_FAMILIES_SHOWN

    @property
    def parameters(self) -> list[str]:
        return parameters_of(self.families or [])

    @cached_property
    def density(self) -> Fraction | str:
        """The density, or why there is no number."""
        try:
            density = self.indices.density()
        except LimitError:
            return "not computed"
        return "does not exist" if density is None else density

    @property
    def density_text(self) -> str:
        return self.density if isinstance(self.density, str) else fraction_text(self.density)

    def members_text(self, count: int = _MEMBERS_SHOWN, dots: str = "…") -> str:
        """The first members, with dots only if there are more."""
        return members_text(self.indices.first(count + 1), count, dots)

    def regex(self, order: Order, syntax: SyntaxName, max_length: int) -> str | None:
        try:
            return self.indices.regex(order=order, syntax=syntax, max_length=max_length)
        except LimitError:
            return None

    def definitions(self, order: Order, syntax: SyntaxName) -> list[tuple[str, str]] | None:
        try:
            return self.indices.regex_definitions(order=order, syntax=syntax)
        except LimitError:
            return None

    def text(self, order: Order, syntax: SyntaxName, max_length: int, count: int) -> str:
        indices = self.indices
        condition = indices._condition.text if indices._condition else None
        if indices.is_empty():
            return f"There is no n with {condition}." if condition else "The set is empty."
        members = indices.first(count + 1)
        listed = ", ".join([*map(decimal, members[:count]), *["…"] * (len(members) > count)])
        rows = [("first members", listed), ("density", self.density_text), *self._formula_rows()]
        if indices.is_finite():
            rows.insert(1, ("in all", decimal(indices.count_below(indices.base ** indices.nr_states()))))
        rows.append(("words", f"n in base {indices.base}, {ORDER_NAMES[order]}, with any padding zeros"))
        if syntax in ("re", "automata-lib") and indices.base > 10:
            rows.append(("", digit_legend(indices.base)))
        if regex := self.regex(order, syntax, max_length):
            rows.append(("regex", regex))
        elif (definitions := self.definitions(order, syntax)) and len(definitions) <= _MAX_DEFINITIONS:
            rows.append(("regex", f"{definitions[-1][0]}, where"))
            rows += [("", f"{name} = {text}") for name, text in definitions]
        else:
            more = (
                f"{len(definitions):,} definitions, which --json prints"
                if definitions
                else "more than the limits allow"
            )
            rows.append(("regex", f"none short: the automaton has {indices.nr_states():,} states, and needs {more}"))
        title = [f"The n with {condition}:", ""] if condition else []
        return "\n".join(title + [f"{name:15}{text}" for name, text in rows])

    def _formula_rows(self) -> list[tuple[str, str]]:
        if self.families is None:
            return [("formula", "no closed form found")]
        if len(self.families) > _MAX_FAMILIES_LISTED:
            return [("formula", f"a union of {len(self.families)} families, which --json prints")]
        rows = [("" if i else "formula", "or " * bool(i) + membership(f)) for i, f in enumerate(self.families)]
        return rows + [("", f"for {', '.join(self.parameters)} = 0, 1, 2, …")] * bool(self.parameters)

    def data(self, order: Order, syntax: SyntaxName, max_length: int, count: int = _MEMBERS_SHOWN) -> dict[str, Any]:
        """Everything, as plain values for JSON."""
        regex = self.regex(order, syntax, max_length)
        return {
            "first_members": self.indices.first(count),
            "finite": self.indices.is_finite(),
            "density": self.density if isinstance(self.density, str) else fraction_text(self.density, exact=True),
            "families": None if self.families is None else [str(family) for family in self.families],
            "states": self.indices.nr_states(),
            "regex": regex,
            "regex_definitions": self.definitions(order, syntax) if regex is None else None,
        }
