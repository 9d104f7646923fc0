"""A classification in words: for a terminal, a paper, a notebook and JSON."""

import re
from fractions import Fraction
from typing import Any, NamedTuple

from ctautomata.algebra.moduli import power_text
from ctautomata.dfao.automaton import Automaton
from ctautomata.digits import ORDER_NAMES, Order, decimal, digit_legend
from ctautomata.languages.description import Description
from ctautomata.languages.index_set import MAX_REGEX_LENGTH, IndexSet
from ctautomata.languages.set_notation import membership
from ctautomata.notation import Subject, alternatives, counted, fraction_latex, valuation_latex, valuation_text

_FORMULA_WIDTH = 64
_MAX_REGEX = 240
_MAX_LATEX_REGEX = 500
_MAX_TRANSITIONS_STATED = 2000


class Search(NamedTuple):
    """p^power first divides a term at the index `witness`, or never if that is None."""

    power: int
    witness: int | None
    is_zero: bool = False  # that term is 0
    searched: bool = False  # as opposed to a cap that the user chose


class Statement:
    def __init__(self, automaton: Automaton, classes: dict[int, IndexSet], order: Order, search: Search) -> None:
        subject = automaton._subject or Subject("A", "the n-th output", r"\text{the $n$-th output}")
        self._subject, self._automaton, self._order, self._search = subject, automaton, order, search
        self._p, self._cap = automaton.base, automaton.cap
        self._nu = valuation_text(self._p, subject.symbol)
        self._nu_latex = valuation_latex(self._p, subject.symbol_latex)
        self._descriptions = {value: Description(classes[value]) for value in sorted(classes, reverse=True)}

    def summary(self) -> str:
        values = list(reversed(self._descriptions))
        if self._cap not in values:
            return f"{self._nu} is {alternatives(values)}"
        exact = "".join(f"{value}, " for value in values[:-1])
        return f"{self._nu} is {exact}{'or ' * bool(exact)}{self._cap} or more"

    def _ordered(self) -> tuple[list[int], int | None]:
        """The valuations from the top down, and the one that is best described as all other n, which goes last."""
        values = list(self._descriptions)
        lacking = [value for value in values if not self._descriptions[value].has_short_formula]
        if len(values) == 1 or len(lacking) > 1:
            return values, None
        rest = lacking[0] if lacking else max(reversed(values), key=lambda v: len(self._descriptions[v].families or ()))
        if not lacking and len(self._descriptions[rest].families or ()) == 1:
            return values, None
        return [*(value for value in values if value != rest), rest], rest

    def _parameters(self) -> list[str]:
        values, rest = self._ordered()
        shown = [self._descriptions[value] for value in values if value != rest and len(values) > 1]
        return sorted(
            {name for description in shown if description.has_short_formula for name in description.parameters}
        )

    def text(self) -> str:
        values, rest = self._ordered()
        heads = {value: f"{self._nu} {'≥' if value == self._cap else '='} {value}" for value in values}
        indent = max(map(len, heads.values())) + 3
        lines = [self._subject.equation, "", self._headline(), *self._search_text()]
        if len(values) == 1:
            return "\n".join([*lines, f"Proved by an automaton with {counted(self._automaton.nr_states(), 'state')}."])

        formulas = {value: ["otherwise"] if value == rest else self._formula_lines(value) for value in values}
        width = max((len(line) for f in formulas.values() for line in f if len(line) <= _FORMULA_WIDTH), default=0) + 4
        lines.append("")
        for value in values:
            first, *more = formulas[value]
            lines.append(f"{heads[value]:{indent}}{first:{width}}  density {self._descriptions[value].density_text}")
            lines += [" " * indent + line for line in more]
        if parameters := self._parameters():
            lines += ["", f"Here {', '.join(parameters)} {_ranges(parameters)} over 0, 1, 2, …"]

        lines += [
            "",
            f"First members, and regular expressions for n in base {self._p}, {ORDER_NAMES[self._order]}:",
            "",
        ]
        for value in values:
            description = self._descriptions[value]
            regex = description.regex(self._order, "re", _MAX_REGEX)
            size = counted(description.indices.nr_states(), "state")
            lines.append(f"{heads[value]:{indent}}n = {description.members_text()}")
            lines.append(" " * indent + (regex or f"(no short one found; the set's automaton has {size})"))
        if self._p > 10:
            lines += ["", f"In these, {digit_legend(self._p)}."]
        states = counted(self._automaton.nr_states(), "state")
        return "\n".join([*lines, "", f"Proved by an automaton with {states} ({ORDER_NAMES['lsd']})."])

    def _headline(self) -> str:
        exact = [value for value in reversed(self._descriptions) if value != self._cap]
        if not exact or self._cap not in self._descriptions:
            return f"For every n ≥ 0, {self.summary()}."
        noun, listed = "values" if exact[1:] else "value", ", ".join(map(str, exact))
        return f"{self._nu} takes the {noun} {listed}, and is {self._cap} or more for the other n."

    def _search_text(self) -> list[str]:
        power, witness, is_zero, searched = self._search
        if witness is None or not searched:
            return []
        if is_zero:
            term = f"{self._subject.symbol}({witness})"
            return [f"It has no bound, since {term} = 0. No bound was sought for the other terms."]
        return [
            f"No bound is proved. The search went as far as {power_text(self._p, power)}, "
            f"which first divides {self._subject.symbol}(n) at n = {decimal(witness)}."
        ]

    def _formula_lines(self, value: int) -> list[str]:
        description = self._descriptions[value]
        if description.families is None:
            return ["no closed form found"]
        if not description.has_short_formula:
            return [f"for n in a union of {len(description.families)} families"]
        first, *more = map(membership, description.families)
        lines = [f"for {first}"]
        for formula in more:
            if len(lines[-1]) + len(formula) + 4 <= _FORMULA_WIDTH:
                lines[-1] += f" or {formula}"
            else:
                lines.append(f" or {formula}")
        return lines

    def latex(self) -> str:
        opening, items, closing = self._sentences()
        # TeX breaks inline mathematics only at relations and operators, which regexes and lists have too few of.
        items = [re.sub(r"(\^[*+]|(?<=[0-9]), (?=[0-9]))", r"\1\\allowbreak ", item) for item in items]
        listed = [r"\begin{itemize}", *(rf"  \item {item}" for item in items), r"\end{itemize}"] if items else []
        declaration = r"\ifdefined\theorem\else\newtheorem{theorem}{Theorem}\fi"
        return (
            "\n".join([declaration, r"\begin{theorem}", r"\raggedright", *opening, *listed, *closing, r"\end{theorem}"])
            + "\n"
        )

    def markdown(self) -> str:
        opening, items, closing = self._sentences()
        paragraphs = [" ".join(["**Theorem.**", *opening]), "\n".join(f"- {item}" for item in items), " ".join(closing)]
        return "\n\n".join(filter(None, paragraphs))

    def _sentences(self) -> tuple[list[str], list[str], list[str]]:
        """The opening, the cases and the closing, as prose with mathematics between dollar signs."""
        values, rest = self._ordered()
        relations = {v: rf"{self._nu_latex} \ge {v}" if v == self._cap else f"{self._nu_latex} = {v}" for v in values}
        opening = [f"Let ${self._subject.equation_latex}$."]
        if len(values) == 1:
            return [*opening, rf"Then ${relations[values[0]]}$ for every integer $n \ge 0$."], [], []
        if self._cap in values:
            opening.append(r"Then, for every integer $n \ge 0$:")
        else:
            opening.append(rf"Then, for every integer $n \ge 0$, we have ${self._nu_latex} \le {max(values)}$, and:")
        cases = {value: "otherwise" if value == rest else self._case(value) for value in values}
        items = [f"${relations[value]}$ {cases[value]}{'.' if value == values[-1] else ';'}" for value in values]
        closing = []
        if parameters := self._parameters():
            closing.append(f"Here ${', '.join(parameters)}$ {_ranges(parameters)} over the nonnegative integers.")
        if any("a word in" in case for case in cases.values()):
            closing.append(f"Words are read with the {ORDER_NAMES[self._order]}, and may be padded with zeros.")
        if any("the automaton below" in case for case in cases.values()):
            rows = enumerate(self._automaton.transitions())
            moves = "; ".join(f"{state} to {tuple(row)}" for state, row in rows)
            closing.append(
                f"The automaton starts in state 0 and reads the {ORDER_NAMES['lsd']}. "
                f"On the digits 0 to {self._p - 1} in turn it goes from {moves}."
            )
        densities = [d for value in values if isinstance(d := self._descriptions[value].density, Fraction)]
        if len(densities) == len(values):
            listed = alternatives(f"${fraction_latex(density)}$" for density in densities).replace(" or ", " and ")
            closing.append(f"These sets have the natural densities {listed}, respectively.")
        return opening, items, closing

    def _case(self, value: int) -> str:
        description = self._descriptions[value]
        if description.has_short_formula:
            return "if and only if " + alternatives(
                f"${membership(f, latex=True)}$" for f in description.families or ()
            )
        if regex := description.regex(self._order, "latex", _MAX_LATEX_REGEX):
            return f"if and only if the base-${self._p}$ digits of $n$ form a word in ${regex}$"
        if self._automaton.nr_states() * self._p <= _MAX_TRANSITIONS_STATED:
            ends = alternatives(state for state, output in enumerate(self._automaton.outputs()) if output == value)
            return f"if and only if the base-${self._p}$ digits of $n$ take the automaton below to the state {ends}"
        members, states = description.members_text(dots=r"\dots"), description.indices.nr_states()
        return (
            f"on a ${self._p}$-automatic set that begins ${members}$ and whose minimal automaton has ${states}$ states"
        )

    def data(self) -> dict[str, Any]:
        return {
            "sequence": self._automaton.definition,
            "prime": self._p,
            "cap": self._cap,
            "proved_bounded": self._cap not in self._descriptions,
            "searched_to": self._search.power,
            "first_index_at_searched_power": self._search.witness,
            "order": self._order,
            "states": self._automaton.nr_states(),
            "classes": [
                {
                    "valuation": value,
                    "or_more": value == self._cap,
                    **description.data(self._order, "re", MAX_REGEX_LENGTH),
                }
                for value, description in reversed(self._descriptions.items())
            ],
        }


def _ranges(parameters: list[str]) -> str:
    return "range" if parameters[1:] else "ranges"
