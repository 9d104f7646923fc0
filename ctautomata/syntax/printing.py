"""Trees as plain text that the parser reads back, and as LaTeX."""

from itertools import pairwise

from ctautomata.digits import decimal
from ctautomata.syntax.tokens import GREEK
from ctautomata.syntax.tree import Binomial, Node, Number, Power, Product, Root, Sum, Symbol

_GREEK_COMMANDS = {letter: rf"\{name} " for name, letter in GREEK.items()}


def as_text(node: Node) -> str:
    """
    >>> from ctautomata.syntax.parser import parse
    >>> as_text(parse("(x⁻¹ + 1 + 2xy)ⁿ(1 − x²)"))
    '(x^-1 + 1 + 2x y)^n (1 - x^2)'
    """
    match node:
        case Number(value):
            return decimal(value)
        case Symbol(name):
            return name
        case Sum(parts):
            return _signed([(sign, _text_within(part, (Sum,))) for sign, part in parts])
        case Product(parts):
            text = _text_within(parts[0][1], (Sum, Product))
            for (previous, left), (exponent, part) in pairwise(parts):
                factor = _text_within(part, (Sum, Product))
                if exponent == -1:
                    text += "/"
                elif previous == -1 or factor[0].isdigit() or (isinstance(left, Number) and factor[0] in "eE"):
                    text += "*"
                elif factor.startswith(("sqrt", "binomial")) or not (
                    isinstance(left, Number) or (text[-1] == ")" and factor[0] == "(")
                ):
                    text += " "
                text += factor
            return text
        case Power(base, Sum(((-1, Number(value)),))):
            return f"{_text_within(base, (Sum, Product, Power))}^-{decimal(value)}"
        case Power(base, raised):
            return f"{_text_within(base, (Sum, Product, Power))}^{_text_within(raised, (Sum, Product))}"
        case Root(radicand):
            return f"sqrt({as_text(radicand)})"
        case Binomial(top, bottom):
            return f"binomial({as_text(top)}, {as_text(bottom)})"
    raise TypeError(node)


def as_latex(node: Node) -> str:
    match node:
        case Number(value):
            return decimal(value)
        case Symbol(name):
            return _GREEK_COMMANDS.get(name[0], name[0]) + (f"_{{{name[1:]}}}" if name[1:] else "")
        case Sum(parts):
            return _signed([(sign, _latex_within(part, (Sum,))) for sign, part in parts])
        case Product(parts):
            above, below = ([part for exponent, part in parts if exponent == side] for side in (1, -1))
            return rf"\frac{{{_latex_product(above)}}}{{{_latex_product(below)}}}" if below else _latex_product(above)
        case Power(base, raised):
            return f"{_latex_within(base, (Sum, Product, Power))}^{{{as_latex(raised)}}}"
        case Root(radicand):
            return rf"\sqrt{{{as_latex(radicand)}}}"
        case Binomial(top, bottom):
            return rf"\binom{{{as_latex(top)}}}{{{as_latex(bottom)}}}"
    raise TypeError(node)


def as_latex_factor(node: Node) -> str:
    """What may follow an operator such as a summation sign."""
    return _latex_within(node, (Sum,))


def _signed(terms: list[tuple[int, str]]) -> str:
    text = " ".join(f"{'+' if sign == 1 else '-'} {term}" for sign, term in terms)
    return text[2:] if text[0] == "+" else "-" + text[2:]


def _text_within(node: Node, bracketed: tuple[type, ...]) -> str:
    return f"({as_text(node)})" if isinstance(node, bracketed) else as_text(node)


def _latex_within(node: Node, bracketed: tuple[type, ...]) -> str:
    latex = as_latex(node)
    if not isinstance(node, bracketed):
        return latex
    return rf"\left({latex}\right)" if r"\frac" in latex else f"({latex})"


def _latex_product(factors: list[Node]) -> str:
    if len(factors) == 1:
        return as_latex(factors[0])
    first, *rest = (_latex_within(factor, (Sum,)) for factor in factors)
    return first + "".join(rf" \cdot {f}" if f[0].isdigit() or f.startswith(r"\frac") else f" {f}" for f in rest)
