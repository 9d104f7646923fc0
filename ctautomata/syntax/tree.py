"""The syntax tree of a formula."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

from ctautomata.errors import InputError, shown

MAX_DEPTH = 100


@dataclass(frozen=True)
class Place:
    """A position in the user's text. A formula that came as an object has an empty text."""

    text: str = ""
    index: int = 0

    def __str__(self) -> str:
        if not self.text:
            return ""
        begin = max(0, self.index - 40) if len(self.text) > 66 else 0
        excerpt = "…" * (begin > 0) + self.text[begin : begin + 66] + "…" * (len(self.text) > begin + 66)
        return f" (position {self.index + 1} of {shown(excerpt)})"

    @property
    def follows_space(self) -> bool:
        return self.text[self.index - 1 : self.index].isspace()

    def error(self, message: str) -> InputError:
        return InputError(f"{message}{self}")


@dataclass(frozen=True)
class Node:
    place: Place = field(default=Place(), compare=False, repr=False, kw_only=True)


@dataclass(frozen=True)
class Number(Node):
    """An integer that is not negative."""

    value: int


@dataclass(frozen=True)
class Symbol(Node):
    name: str


@dataclass(frozen=True)
class Sum(Node):
    """Terms, each with its sign, 1 or -1."""

    parts: tuple[tuple[int, Node], ...]


@dataclass(frozen=True)
class Product(Node):
    """Factors, each with its exponent, 1 or -1."""

    parts: tuple[tuple[int, Node], ...]


@dataclass(frozen=True)
class Power(Node):
    base: Node
    exponent: Node


@dataclass(frozen=True)
class Root(Node):
    """A square root."""

    radicand: Node


@dataclass(frozen=True)
class Binomial(Node):
    top: Node
    bottom: Node


def fraction(numerator: int, denominator: int = 1) -> Node:
    """The tree of a rational number."""
    size: Node = Number(abs(numerator))
    if denominator != 1:
        size = Product(((1, size), (-1, Number(denominator))))
    return Sum(((-1, size),)) if numerator < 0 else size


def symbols(node: Node) -> Iterator[Symbol]:
    """Every occurrence of a symbol, from left to right."""
    pending = [node]
    while pending:
        match pending.pop():
            case Symbol() as symbol:
                yield symbol
            case Sum(parts) | Product(parts):
                pending += [part for _, part in reversed(parts)]
            case Power(first, second) | Binomial(first, second):
                pending += [second, first]
            case Root(radicand):
                pending.append(radicand)


def rewritten(node: Node, rule: Callable[[Node], Node]) -> Node:
    """The tree with the rule applied to every node, from the leaves up."""
    match node:
        case Sum(parts) | Product(parts):
            node = replace(node, parts=tuple([(sign, rewritten(part, rule)) for sign, part in parts]))
        case Power(first, second) | Binomial(first, second):
            node = type(node)(rewritten(first, rule), rewritten(second, rule), place=node.place)
        case Root(radicand):
            node = Root(rewritten(radicand, rule), place=node.place)
    return rule(node)


def renamed(node: Node, names: dict[str, str]) -> Node:
    return rewritten(node, lambda n: replace(n, name=names.get(n.name, n.name)) if isinstance(n, Symbol) else n)
