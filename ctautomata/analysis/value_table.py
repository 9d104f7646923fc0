"""Everything about the values of a sequence modulo one prime power, as a table and as JSON."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from fractions import Fraction
from itertools import islice
from typing import Any, TypeVar

from ctautomata.budget import Budget
from ctautomata.dfao.automaton import Automaton
from ctautomata.digits import decimal
from ctautomata.errors import LimitError, printable
from ctautomata.languages.description import Description
from ctautomata.notation import counted, fraction_text
from ctautomata.progress import Progress
from ctautomata.schemes.scheme import Scheme
from ctautomata.tables.density import densities

TABLE_TRANSITIONS = 2_000_000  # past which only the attained residues are found, unless max_states is given
_DENSITY_WORK = 2e10
_MAX_ROWS = 32
_MAX_LISTED = 20
_MAX_LOCATED = 100  # values that occur finitely often, whose indices are listed

NOT_COMPUTED = "not computed"
Fact = TypeVar("Fact")


class ValueTable:
    """A fact that a limit keeps out of reach is NOT_COMPUTED, and is never confused with one that is false."""

    def __init__(self, source: Scheme | Automaton, max_states: int | None, progress: Progress) -> None:
        self._source, self.modulus = source, source.modulus
        self._automaton = source if isinstance(source, Automaton) else None
        if isinstance(source, Scheme):
            with suppress(LimitError):
                limit = max_states or max(100, TABLE_TRANSITIONS // source.base)
                self._automaton = source.automaton(max_states=limit, progress=progress)
        self.period: tuple[int, int] | str | None = NOT_COMPUTED
        self._densities: dict[Any, Fraction | None] | str = NOT_COMPUTED
        self._transient: set[Any] | str = NOT_COMPUTED
        if self._automaton is None:
            assert isinstance(source, Scheme)
            self._attained = source._attained(Budget(max_states, progress)).tolist()
            return
        automaton = self._automaton = self._automaton.with_order("lsd", max_states=max_states)
        self._least = automaton.witnesses()
        self._attained = sorted(self._least) if all(type(v) is int for v in self._least) else list(self._least)
        self._transient = automaton.transient_values()
        self.period = _within_limits(lambda: automaton.period(max_states=max_states, progress=progress))
        budget = Budget(max_states, progress).lowered(work=None if max_states else _DENSITY_WORK)
        by_code = _within_limits(lambda: densities(automaton._table, automaton._codes, budget))
        self._densities = by_code if isinstance(by_code, str) else {automaton._labels[c]: d for c, d in by_code.items()}

    def _missed(self) -> Iterable[int]:
        if self.modulus is None or len(self._attained) == self.modulus:
            return ()
        attained = set(self._attained)
        return (value for value in range(self.modulus) if value not in attained)

    def _name(self, value: Any) -> str:
        if isinstance(self._source, Automaton) and value == self._source.cap is not None:
            return f"≥{value}"
        return decimal(value) if type(value) is int else printable(str(value))

    def _density(self, value: Any, *, exact: bool = False) -> str:
        if isinstance(self._densities, str):
            return self._densities
        density = self._densities[value]
        return "does not exist" if density is None else fraction_text(density, exact=exact)

    def _indices(self, value: Any) -> Description:
        assert self._automaton is not None
        return Description(self._automaton.where([value]))

    def text(self, whole: bool) -> str:
        lines = []
        if self.modulus is not None:
            attained, missed = len(self._attained), self.modulus - len(self._attained)
            count = f"all {self.modulus:,} residues" if not missed else f"{attained:,} of the {self.modulus:,} residues"
            lines.append(f"Modulo {decimal(self.modulus)} it takes {count}.")
            if missed:
                lines.append(f"Missed: {_some(map(decimal, self._missed()), whole and missed < 10**7)}")
        if self._automaton is None:
            lines.append(
                "Least indices, densities and the period need a larger automaton; raise --max-states for them."
            )
            return "\n".join(lines + [f"Attained: {_some(map(decimal, self._attained), whole)}"] * whole)
        lines += [period_sentence(self.period), ""]
        if whole or len(self._attained) <= _MAX_ROWS:
            return "\n".join(lines + self._rows())
        last = list(self._least)[-1]
        transient = [value for value in self._attained if value in self._transient]
        return "\n".join([
            *lines,
            f"The last value to appear is {self._name(last)}, at n = {decimal(self._least[last])}.",
            f"Attained only finitely often: {_some(map(self._name, transient), False) or 'none'}",
            f"--all shows the table of the {counted(len(self._attained), 'value')}.",
        ])  # fmt: skip

    def _rows(self) -> list[str]:
        rows = [("residue" if self.modulus else "value", "least n", "density", "occurs")]
        for value in self._attained:
            occurs = "infinitely often"
            if value in self._transient:
                located = len(self._transient) <= _MAX_LOCATED
                occurs = f"only at n = {self._indices(value).members_text()}" if located else "finitely often"
                occurs = occurs.replace("…", "… (finitely often)")
            rows.append((self._name(value), decimal(self._least[value]), self._density(value), occurs))
        a, b, c = (max(len(row[column]) for row in rows) for column in range(3))
        return [f"{value:>{a}}   {least:>{b}}   {density:<{c}}   {occurs}" for value, least, density, occurs in rows]

    def data(self) -> dict[str, Any]:
        listable = self.modulus is not None and self.modulus - len(self._attained) < 10**7
        result = {
            "modulus": self.modulus,
            "attained": self._attained,
            "missed": list(self._missed()) if listable else None if self.modulus is None else NOT_COMPUTED,
            "period": period_data(self.period),
        }
        if self._automaton is None:
            return {**result, "values": NOT_COMPUTED}
        return {**result, "values": [self._value_data(value) for value in self._attained]}

    def _value_data(self, value: Any) -> dict[str, Any]:
        finite = value in self._transient
        located = finite and len(self._transient) <= _MAX_LOCATED
        return {
            "value": value,
            "least_index": self._least[value],
            "density": self._density(value, exact=True),
            "finitely_often": finite,
            "first_indices": self._indices(value).indices.first(1000) if located else None,
        }


def period_sentence(period: tuple[int, int] | str | None) -> str:
    if isinstance(period, str):
        return "Whether it is periodic is not computed, as a limit was reached."
    if period is None:
        return "It is not eventually periodic."
    start, length = period
    return f"It has period {decimal(length)}" + (f" from n = {decimal(start)} on." if start else ".")


def period_data(period: tuple[int, int] | str | None) -> object:
    return {"preperiod": period[0], "period": period[1]} if isinstance(period, tuple) else period


def _within_limits(compute: Callable[[], Fact]) -> Fact | str:
    try:
        return compute()
    except LimitError:
        return NOT_COMPUTED


def _some(texts: Iterable[str], whole: bool) -> str:
    shown = list(texts if whole else islice(texts, 2 * _MAX_LISTED + 1))
    return ", ".join(shown if whole or len(shown) <= 2 * _MAX_LISTED else [*shown[:_MAX_LISTED], "…"])
