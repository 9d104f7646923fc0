"""Sequences from text."""

import re
from collections.abc import Callable
from fractions import Fraction

from ctautomata.algebra.power_form import INDEX, power_form, variables_of
from ctautomata.errors import Error, InputError, printable, shown
from ctautomata.notation import Subject
from ctautomata.sequences import names
from ctautomata.sequences.algebraic import Algebraic, read_equation
from ctautomata.sequences.base import Sequence
from ctautomata.sequences.binomial import binomial_product, binomial_sum
from ctautomata.sequences.constant_term import ConstantTerm
from ctautomata.sequences.diagonal import Diagonal
from ctautomata.sequences.generating_function import generating_function
from ctautomata.sequences.sporadic import Sporadic
from ctautomata.syntax.linear import linear_form
from ctautomata.syntax.parser import Parser
from ctautomata.syntax.sums import read_summation
from ctautomata.syntax.tex_text import tex_text
from ctautomata.syntax.tree import Node, Place, Power, Product, Symbol, symbols

SequenceLike = Sequence | str

_NAME = re.compile(r"[\w\s'’.\-–]+(\(\d\))?")
_OEIS_LABEL = re.compile(r"\s*(O\.)?g\.f\.:?", re.IGNORECASE)
_FORMS = (
    "a name such as motzkin, an OEIS number, a constant term such as ct[(1/x+1+x)^n (1-x^2)], or one of "
    "diag[1/(1-x-y)], gf[1/sqrt(1-4x)], alg[y = 1 + x y^2], sum[binomial(n,k)^3] and binomial(3n,n)"
)


def sequence(text: SequenceLike) -> Sequence:
    """The sequence that a name, an OEIS number or a formula stands for.

    >>> sequence("A001006").terms(6)
    [1, 1, 2, 4, 9, 21]
    >>> print(sequence("M(n) = ct[(x⁻¹ + 1 + x)ⁿ (1 − x²)]"))
    M(n) = ct[(x^-1 + 1 + x)^n (1 - x^2)]
    """
    if isinstance(text, Sequence):
        return text
    if not isinstance(text, str):
        raise InputError(f"a sequence is {_FORMS}, not {shown(text)}")
    name = text.strip().removeprefix("\ufeff")
    if len(name) < 100 and _NAME.fullmatch(name) and not re.match(r"(?i)ct\b", name):
        entry = names.find(name)
        if entry is None:
            raise names.unknown_name(name)
        return _from_entry(entry)
    return _from_formula(text)


def catalogue() -> list[Sequence]:
    """The sequences that are known by name.

    >>> [(known.name, known.oeis) for known in catalogue()[:2]]
    [('catalan', 'A000108'), ('motzkin', 'A001006')]
    """
    return [_from_entry(entry) for entry in names.entries()]


def subject_of(definition: str, symbol: str = "A") -> Subject:
    """The subject for a definition from a file. Its LaTeX is made afresh, so that a file cannot bring its own."""
    symbol = symbol if re.fullmatch("[A-Za-z][0-9]*", symbol) else "A"
    try:
        latex = _from_formula(definition)._subject.latex
    except Error:
        latex = rf"\mbox{{{tex_text(printable(definition))}}}"
    return Subject(symbol, printable(definition), latex)


def _from_entry(entry: names.Entry) -> Sequence:
    found = _from_formula(entry.definition)
    if entry.recurrence and isinstance(found, ConstantTerm):
        found = Sporadic(found, entry.recurrence)
    return found._named(entry.symbol, entry.names[0], entry.oeis, entry.in_oeis)


def _from_formula(text: str) -> Sequence:
    if labelled := _OEIS_LABEL.match(text):
        parser = Parser(" " * labelled.end() + text[labelled.end() :])  # blanks keep the positions true
        formula = parser.sum()
        parser.finish()
        return generating_function(formula)
    parser = Parser(text)
    symbol = _left_side(parser)
    head = parser.peek()
    if head.text in _KINDS:
        result = _KINDS[parser.take().text](parser)
    elif head.text == "[":
        result = _coefficient(parser)
    elif _has_binomial(parser):
        result = binomial_product(parser.sum())
    else:
        raise InputError(f"{shown(text)} is not of a known form; {_likely_form(parser)}")
    parser.finish()
    return result._named(symbol)


def _likely_form(parser: Parser) -> str:
    texts = {token.text for token in parser.rest()}
    if INDEX in texts:
        return f"if it is a constant term, write ct[...] around it. A sequence is {_FORMS}"
    if "=" in texts:
        return "if it is the generating function's equation, write alg[...] around it"
    return "if it is a generating function, write gf[...] around it, or diag[...] for a diagonal"


def _left_side(parser: Parser) -> str:
    """Take a leading "M(n) =" or "M_n =", and give its letter."""
    letter = parser.peek()
    for ending in ("(n)=", "_n=", "_{n}="):
        if letter.kind == "variable" and all(parser.peek(i).text == c for i, c in enumerate(ending, 1)):
            for _ in range(1 + len(ending)):
                parser.take()
            return letter.text if letter.text.isascii() else "A"
    return "A"


def _constant_term(parser: Parser) -> Sequence:
    """What follows "ct": [P^n Q], or [P]^n Q as in papers."""
    place = parser.peek().place
    listed = _listed_variables(parser) if parser.accept("_") else None
    formula = parser.atom()
    if not _has_index(formula):
        formula = parser.product(parser.raised(formula))
    if not _has_index(formula):
        raise place.error("the constant term has no n-th power in it; write it as ct[P^n Q]")
    if parser.peek().kind != "end" and parser.peek().text not in ")]}":
        raise parser.peek().place.error("this stands outside the constant term; put all of it inside ct[...]")
    if listed is not None:
        _check_no_parameters(formula, listed, place)
    return ConstantTerm._of(formula)


def _coefficient(parser: Parser) -> Sequence:
    """[x^n] F, the coefficient of a monomial, which is ct[F / x^n]. Without n in F, that is a generating function."""
    place = parser.peek().place
    monomial = parser.atom()
    variables = variables_of([monomial])
    for part in power_form(monomial, variables):
        if part.numerator.coeffs() != [1] or part.denominator.coeffs() != [1] or parser.peek().text in ("^", ""):
            raise place.error(f"this is not of a known form; a sequence is {_FORMS}")
    formula = parser.product()
    _check_no_parameters(formula, {symbol.name for symbol in symbols(monomial)}, place)
    if not _has_index(formula) and monomial == Power(Symbol(variables[0]), Symbol(INDEX)):
        return generating_function(formula)
    return ConstantTerm._of(Product(((1, formula), (-1, monomial)), place=place))


def _listed_variables(parser: Parser) -> set[str]:
    """The subscript of ct_x or ct_{x,y}."""
    if not parser.accept("{"):
        return {parser.take().text}
    listed = set()
    while parser.peek().kind != "end" and not parser.accept("}"):
        listed.add(parser.take().text)
    return listed


def _check_no_parameters(formula: Node, listed: set[str], place: Place) -> None:
    for symbol in symbols(formula):
        if symbol.name not in (*listed, INDEX):
            raise place.error(f"the coefficient is not taken in {symbol.name}, so the terms would not be numbers")


def _has_index(formula: Node) -> bool:
    return any(symbol.name == INDEX for symbol in symbols(formula))


def _has_binomial(parser: Parser) -> bool:
    texts = {token.text for token in parser.rest()}
    return bool(texts & {"binomial", "binom", "choose"}) or texts >= {"C", ","}


def _bracketed(parser: Parser) -> Node:
    opening, formula = parser.open(), parser.sum()
    parser.close(opening)
    return formula


def _algebraic(parser: Parser) -> Sequence:
    """What follows "alg": [equation] or [equation; first terms]."""
    opening, sides, first_terms = parser.open(), read_equation(parser), list[Fraction]()
    while parser.accept("," if first_terms else ";"):
        first_terms.append(linear_form(parser.sum(), ())[0])
    parser.close(opening)
    return Algebraic._of(sides, first_terms)


# How to read what follows each word.
_KINDS: dict[str, Callable[[Parser], Sequence]] = {
    "ct": _constant_term,
    "diag": lambda parser: Diagonal._of(_bracketed(parser)),
    "alg": _algebraic,
    "gf": lambda parser: generating_function(_bracketed(parser)),
    "sum": lambda parser: binomial_sum(read_summation(parser)),
}
