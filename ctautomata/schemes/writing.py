"""A scheme's recurrences as text and as LaTeX."""

from collections.abc import Callable, Sequence

from ctautomata.digits import decimal
from ctautomata.notation import Subject
from ctautomata.schemes.rules import Rules
from ctautomata.schemes.states import State, WrittenState

_LATEX_LINE = 48  # characters of a sum that fit beside its left side


def scheme_text(rules: Rules, states: Sequence[State], subject: Subject | None, title: str) -> str:
    p = rules.ring.p
    lines = [title]
    if subject:
        lines.append(subject._replace(symbol="A").equation)
    for i, (state, row) in enumerate(zip(states, rules.transitions(), strict=True)):
        meaning = "" if isinstance(state, WrittenState) else f"A_{i}(n) = {state},  "
        lines += ["", f"{meaning}A_{i}(0) ≡ {decimal(rules.initial.item(i))}"]
        for k, terms in enumerate(row):
            left = f"A_{i}({_argument(p, k)})".ljust(len(f"A_{i}({_argument(p, p - 1)})"))
            lines.append(f"  {left} ≡ {' + '.join(_terms(terms, 'A_{}(n)'.format))}")
    return "\n".join(lines)


def scheme_latex(rules: Rules, states: Sequence[State], subject: Subject | None) -> str:
    """Sentences and displays, for amsmath."""
    ring = rules.ring
    modulus = decimal(ring.modulus) if ring.r == 1 or "^" not in str(ring) else f"{ring.p}^{{{ring.r}}}"
    recurrences = [
        (f"A_{{{i}}}({_argument(ring.p, k)})", r"\equiv", _terms(terms, "A_{{{}}}(n)".format))
        for i, row in enumerate(rules.transitions())
        for k, terms in enumerate(row)
    ]
    initial = [(f"A_{{{i}}}(0)", r"\equiv", [decimal(c)]) for i, c in enumerate(rules.initial.tolist())]
    parts = [f"Let ${subject._replace(symbol='A').equation_latex}$."] if subject else []
    if not isinstance(states[0], WrittenState):
        parts += ["Put", _display([(f"A_{{{i}}}(n)", "=", [state.to_latex()]) for i, state in enumerate(states)])]
    parts += [rf"Modulo ${modulus}$, for all $n \ge 0$,", _display(recurrences, ",")]
    return "\n".join([*parts, "and the initial conditions are", _display(initial)]) + "\n"


def _argument(p: int, k: int) -> str:
    return f"{p}n+{k}" if k else f"{p}n"


def _terms(terms: dict[int, int], name: Callable[[int], str]) -> list[str]:
    return [name(j) if c == 1 else f"{decimal(c)} {name(j)}" for j, c in terms.items()] or ["0"]


def _display(equations: list[tuple[str, str, list[str]]], stop: str = ".") -> str:
    """An align* with as many columns as fit, and with long sums broken."""
    widest = max(_width(left) + _width(" + ".join(terms)) for left, _, terms in equations)
    columns = max(1, min(4, 66 // (widest + 4)))
    cells = []
    for left, relation, terms in equations:
        lines = [terms[0]]
        for term in terms[1:]:
            if _width(lines[-1] + term) > _LATEX_LINE:
                lines.append(rf"&\quad + {term}")
            else:
                lines[-1] += f" + {term}"
        cells.append(f"{left} &{relation} " + " \\\\\n  ".join(lines))
    rows = [", & ".join(cells[i : i + columns]) for i in range(0, len(cells), columns)]
    # A long display must be allowed to continue on the next page.
    separator = ", \\displaybreak[0] \\\\\n  " if len(rows) > 12 else ", \\\\\n  "
    return "\\begin{align*}\n  " + separator.join(rows) + stop + "\n\\end{align*}"


def _width(latex: str) -> int:
    return sum(c not in "_^{} \\" for c in latex) + latex.count("+")
