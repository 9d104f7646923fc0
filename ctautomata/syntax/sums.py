"""The ways to write the range of a sum."""

from collections.abc import Callable
from typing import NamedTuple

from ctautomata.syntax.linear import linear_form
from ctautomata.syntax.parser import Parser
from ctautomata.syntax.tree import Node, Symbol

RANGE = "a sum must run over k = 0..n, as in sum_{k=0}^n, or to floor(n/m) where a binomial is 0 from there on"


class Summation(NamedTuple):
    """The sum of the term over index = 0..floor(n/divisor)."""

    term: Node
    variable: str = "k"
    divisor: int = 1


def read_summation(parser: Parser) -> Summation:
    """What follows "sum": [term], [term, k=0..n], _{k=0}^n term or _{k=0..n} term."""
    if parser.accept("_"):
        opening, variable = parser.open(), _lower_limit(parser)
        if parser.peek().text == "..":
            divisor = _upper_limit(parser, "..", parser.sum)
            parser.close(opening)
        else:
            parser.close(opening)
            divisor = _upper_limit(parser, "^", parser.atom)
        return Summation(parser.product(), variable, divisor)
    opening, summation = parser.open(), Summation(parser.sum())
    if parser.accept(","):
        summation = Summation(summation.term, _lower_limit(parser), _upper_limit(parser, "..", parser.sum))
    parser.close(opening)
    return summation


def _lower_limit(parser: Parser) -> str:
    """Take "k=0", and give its letter."""
    index = parser.take()
    if index.kind != "variable" or index.text == "n" or not (parser.accept("=") and parser.accept("0")):
        raise index.place.error(RANGE)
    return index.text


def _upper_limit(parser: Parser, mark: str, read: Callable[[], Node]) -> int:
    """Take the mark and n or floor(n/m), and give m."""
    place = parser.peek().place
    if parser.accept(mark):
        if parser.accept("floor"):
            constant, slope = linear_form(parser.atom(), ("n",))
            if not constant and slope.numerator == 1:
                return slope.denominator
        elif read() == Symbol("n"):
            return 1
    raise place.error(RANGE)
