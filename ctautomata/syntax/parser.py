"""A recursive-descent parser.

sum     = product (("+" | "-") product)*
product = power (("*" | "/" | nothing) power)*
power   = ("+" | "-")* atom ["^" power]
atom    = number | variable | "(" sum ")" | "[" sum "]" | "{" sum "}" | "\\frac" atom atom
"""

from flint import fmpz

from ctautomata.errors import InputError, LimitError, shown
from ctautomata.syntax.tokens import Token, tokenise
from ctautomata.syntax.tree import MAX_DEPTH, Node, Number, Power, Product, Sum, Symbol

_CLOSING = {"(": ")", "[": "]", "{": "}"}


def parse(text: str) -> Node:
    """The tree of a text that is one whole formula."""
    parser = Parser(text)
    node = parser.sum()
    parser.finish()
    return node


class Parser:
    def __init__(self, text: str) -> None:
        self._tokens = tokenise(text)[::-1]
        self._depth = -2  # neither the formula itself nor the brackets of ct[...] are nesting
        if self.peek().kind == "end":
            raise InputError("the text is empty")

    def peek(self, ahead: int = 0) -> Token:
        return self._tokens[max(0, len(self._tokens) - 1 - ahead)]

    def take(self) -> Token:
        return self._tokens.pop() if len(self._tokens) > 1 else self._tokens[0]

    def accept(self, mark: str) -> bool:
        """Take the next token if it is this mark."""
        found = self.peek().text == mark
        if found:
            self.take()
        return found

    def finish(self) -> None:
        token = self.peek()
        if token.text in _CLOSING.values():
            raise token.place.error(f"the bracket {token.text} was never opened")
        if token.kind != "end":
            raise token.place.error(f"{shown(token.text)} is not expected here")

    def sum(self) -> Node:
        place = self.peek().place
        parts = [(self._sign(), self.product())]
        while self.peek().text in ("+", "-"):
            parts.append((self._sign(), self.product()))
        return parts[0][1] if len(parts) == 1 and parts[0][0] == 1 else Sum(tuple(parts), place=place)

    def product(self, first: Node | None = None) -> Node:
        """A product. Its first factor is given if the caller has read it already."""
        parts = [(1, first or self._power())]
        while (token := self.peek()).text in ("*", "/") or self._starts_atom(token):
            if token.text in ("*", "/"):
                self.take()
            elif parts[-1][0] == -1:
                raise token.place.error("this is ambiguous, as 1/xy could be 1/(xy) or y/x; add brackets or a *")
            elif token.kind == "number" and isinstance(parts[-1][1], Number | Symbol):
                raise token.place.error(f"an operator is missing before {shown(token.text)}")
            parts.append((-1 if token.text == "/" else 1, self._power()))
        return parts[0][1] if len(parts) == 1 else Product(tuple(parts), place=parts[0][1].place)

    def raised(self, base: Node) -> Node:
        """The base with the exponent that follows it, if one does."""
        return Power(base, self._power(), place=base.place) if self.accept("^") else base

    def atom(self) -> Node:
        token = self.take()
        if token.kind == "number":
            return Number(int(fmpz(token.text)), place=token.place)
        if token.kind == "variable":
            return Symbol(token.text, place=token.place)
        if token.text in _CLOSING:
            inner = self.sum()
            self._close(token)
            return inner
        if token.text == "frac":
            return Product(((1, self._argument()), (-1, self._argument())), place=token.place)
        if token.kind == "word":
            raise token.place.error(
                f"{token.text} names a function or a constant, not a product of variables, and cannot stand here"
            )
        found = "the end of the text" if token.kind == "end" else shown(token.text)
        raise token.place.error(f"expected a number, a variable or a bracket, but found {found}")

    def _power(self) -> Node:
        place = self.peek().place
        self._depth += 1
        if self._depth > MAX_DEPTH + 2:  # room for the (...)^(n) that a definition puts around P
            raise LimitError(f"brackets and powers may be nested {MAX_DEPTH} deep; write the formula flatter{place}")
        sign = self._sign()
        node = self.raised(self.atom())
        self._depth -= 1
        return node if sign == 1 else Sum(((-1, node),), place=place)

    def _argument(self) -> Node:
        """An argument of a LaTeX command, which without braces is one character: \\frac12."""
        token = self.peek()
        if token.text == "frac":
            raise token.place.error(r"a \frac inside a \frac needs braces")
        if token.kind == "number" and len(token.text) > 1:
            self._tokens[-1:] = [token._replace(text=token.text[1:]), token._replace(text=token.text[0])]
        return self.atom()

    def _sign(self) -> int:
        sign = 1
        while self.peek().text in ("+", "-"):
            sign *= 1 if self.take().text == "+" else -1
        return sign

    def _close(self, opening: Token) -> None:
        token = self.peek()
        if self.accept(_CLOSING[opening.text]):
            return
        if token.kind == "end" or token.text in _CLOSING.values():
            raise opening.place.error(f"the bracket {opening.text} is never closed")
        raise token.place.error(f"{shown(token.text)} is not expected here")

    @staticmethod
    def _starts_atom(token: Token) -> bool:
        return token.kind in ("number", "variable", "word") or token.text in (*_CLOSING, "frac")
