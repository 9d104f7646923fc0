"""Algebraic power series."""

import math
import sys
from collections.abc import Collection, Iterable
from fractions import Fraction
from typing import Any

from flint import fmpz_mpoly

from ctautomata.algebra.branches import PLANE, Branch, branches, irreducible_factors
from ctautomata.algebra.laurent import Laurent
from ctautomata.algebra.moduli import residue
from ctautomata.algebra.power_form import rational_function
from ctautomata.algebra.representation import Representation
from ctautomata.algebra.ring import Ring
from ctautomata.arguments import listed, rational
from ctautomata.budget import Budget
from ctautomata.errors import InputError, shown
from ctautomata.notation import Subject, fraction_text
from ctautomata.sequences.base import Sequence
from ctautomata.sequences.furstenberg import as_diagonal
from ctautomata.sequences.lift import lift_quotient
from ctautomata.sequences.lift.packed import packed_cost, polynomials_modulo
from ctautomata.syntax.objects import trees_of
from ctautomata.syntax.parser import Parser
from ctautomata.syntax.printing import as_latex, as_text
from ctautomata.syntax.tree import Node, Number, Sum, fraction, renamed, symbols

_VARIABLES = ("x", "y")
Sides = tuple[Node, Node]


class Algebraic(Sequence):
    """A(n) is the coefficient of x^n in the power series y(x) that solves a polynomial equation and starts as given.

    The equation is a text or a SymPy expression or equation. Without "=", its right side is 0. First terms are needed
    only where several series with rational coefficients solve it, and all that are given are checked.

    >>> Algebraic("y = 1 + x*y^2").terms(6)
    [1, 1, 2, 5, 14, 42]
    >>> Algebraic("(1 - 4x) y^2 = 1", first_terms=[1]).terms(6)
    [1, 2, 6, 20, 70, 252]
    """

    def __init__(self, equation: object, *, first_terms: Iterable[int | Fraction | str] = ()) -> None:
        sympy = sys.modules.get("sympy")
        if isinstance(equation, str):
            parser = Parser(equation)
            sides = read_equation(parser)
            parser.finish()
        else:
            is_equation = sympy and isinstance(equation, sympy.Equality)
            left, right = trees_of(*getattr(equation, "args", ())) if is_equation else trees_of(equation, 0)
            sides = _in_x_and_y((left, right), None)
        self._define(sides, [rational(term, "a first term") for term in listed(first_terms, "first_terms")])

    @classmethod
    def _of(cls, sides: Sides, first_terms: list[Fraction]) -> "Algebraic":
        sequence = cls.__new__(cls)
        sequence._define(sides, first_terms)
        return sequence

    @classmethod
    def _solving(cls, equation: fmpz_mpoly, first_terms: list[Fraction], subject: Subject) -> "Algebraic":
        sequence = cls.__new__(cls)
        sequence._solve(equation, first_terms)
        sequence._subject = subject
        return sequence

    def _define(self, sides: Sides, first_terms: list[Fraction]) -> None:
        left, right = sides
        difference = rational_function(Sum(((1, left), (-1, right)), place=left.place), _VARIABLES)
        start = [fraction(*term.as_integer_ratio()) for term in self._solve(difference.numerator, first_terms)]
        text, latex = (f"{f(left)} = {f(right)}; {', '.join(map(f, start))}" for f in (as_text, as_latex))
        self._subject = Subject("A", f"alg[{text}]", rf"\operatorname{{alg}}\left[{latex}\right]")

    def _solve(self, equation: fmpz_mpoly, first_terms: list[Fraction]) -> tuple[Fraction, ...]:
        """Keep the irreducible factor that the series solves. Gives the terms that single the series out."""
        factors = irreducible_factors(equation)
        if not factors:
            raise InputError("the equation does not depend on y; write it in x and y, as in y = 1 + x y^2")
        chosen = _only_branch(math.prod(factors), first_terms)
        for factor in factors:
            for branch in branches(factor, chosen.start):
                if tuple(branch.terms(len(chosen.start))) == chosen.start:
                    self._equation, self._start = Laurent.of_polynomial(factor, _VARIABLES), branch.start
                    self._rest = Laurent.of_polynomial(branch.rest, _VARIABLES)
        return chosen.start

    @property
    def polynomial(self) -> Any:
        """The irreducible polynomial in x and y that the series solves, as a SymPy expression."""
        return self._equation.to_sympy()

    def __eq__(self, other: object) -> bool:
        """Whether the series are the same."""
        return isinstance(other, Algebraic) and (self._equation, self._start) == (other._equation, other._start)

    def __hash__(self) -> int:
        return hash((self._equation, self._start))

    @property
    def _branch(self) -> Branch:
        return Branch(self._start, _in_plane(self._rest))

    def _terms(self, count: int, budget: Budget) -> list[Fraction]:
        _check_expansion(self._branch, count, None, budget)
        return self._branch.terms(count)

    def _lift(self, ring: Ring, budget: Budget, digits: Collection[int] | None = None) -> Representation:
        quotient = as_diagonal(_in_plane(self._equation), self._branch, ring.p)
        R, F = (Laurent.of_polynomial(f, _VARIABLES).modulo(ring.modulus) for f in quotient)
        return lift_quotient(R, F, (1, 1), ring, budget, digits)

    def _term_directly(self, n: int, modulus: int, budget: Budget) -> int:
        branch, beyond = self._branch, n - len(self._start) + 1
        if beyond < 1 or math.gcd(branch.slope, modulus) > 1:
            return residue(self._terms(n + 1, budget)[n], modulus, "the term")
        _check_expansion(branch, n + 1, modulus, budget)
        return int(branch.tail(beyond + 1, polynomials_modulo(modulus), pow(branch.slope, -1, modulus))[beyond])


def read_equation(parser: Parser) -> Sides:
    """The two sides of an equation, in x and y."""
    letters = parser.drop_argument()
    left = parser.sum()
    return _in_x_and_y((left, parser.sum() if parser.accept("=") else Number(0)), letters)


def _in_x_and_y(sides: Sides, letters: tuple[str, str] | None) -> Sides:
    found = [symbol for side in sides for symbol in symbols(side)]
    others = [symbol.name for symbol in found if symbol.name != "x"]
    unknown, variable = letters or ("y" if "y" in others or not others else others[0], "x")
    for symbol in found:
        if symbol.name not in (unknown, variable) or symbol.name == "n":
            raise symbol.place.error(
                f"{symbol.name} is neither the series nor its variable; write the equation in x and y, "
                "or name both as in A(t) = 1 + t A(t)^2"
            )
    names = {variable: "x", unknown: "y"}
    return renamed(sides[0], names), renamed(sides[1], names)


def _only_branch(equation: fmpz_mpoly, first_terms: list[Fraction]) -> Branch:
    found = branches(equation, first_terms)
    for branch in found:
        _check_expansion(branch, len(first_terms), None, Budget())
    found = [branch for branch in found if branch.terms(len(first_terms)) == first_terms]
    if len(found) == 1:
        return found[0]
    if found:
        raise InputError(
            f"the branch is ambiguous: {len(found)} power series solve the equation, and start {_starts(found, 3)}; "
            "give enough first terms to choose one, as in alg[y^2 = 1 - 4x; 1, -2]"
        )
    if found := branches(equation, ()):
        n = max(_agreement(branch, first_terms) for branch in found)
        raise InputError(
            f"the first terms contradict the equation, from term {n} on, which is given as "
            f"{shown(fraction_text(first_terms[n], exact=True))}; a solution starts {_starts(found, n + 1)}"
        )
    raise InputError(
        "no power series with rational coefficients solves the equation; "
        "if the solution has a pole or a fractional power at x = 0, substitute that away"
    )


def _agreement(branch: Branch, terms: list[Fraction]) -> int:
    return next(n for n, (a, b) in enumerate(zip(branch.terms(len(terms)), terms, strict=True)) if a != b)


def _starts(found: list[Branch], count: int) -> str:
    texts = []
    for branch in found[:4]:
        terms = [fraction_text(term) for term in branch.terms(max(count, len(branch.start)))]
        texts.append(", ".join(terms if len(terms) < 12 else [*terms[:5], f"… {len(terms) - 6} more …", terms[-1]]))
    return " or ".join(f"[{text}]" for text in texts)


def _check_expansion(branch: Branch, count: int, modulus: int | None, budget: Budget) -> None:
    # Each term is larger than the last by about the equation's height, and its denominator by the slope's square.
    growth = int(sum(map(abs, branch.rest.coeffs()))).bit_length() + 2 * branch.slope.bit_length()
    memory, work = packed_cost(2 * count * (1 if modulus else 1 + count * growth // 256), modulus or 2**32)
    what, advice = "expanding the series this far", "ask for fewer terms, or for residues"
    budget.check_memory(memory, what, advice)
    budget.check_work(2 * work * (1 + int(branch.rest.degrees()[1])), what, advice)


def _in_plane(polynomial: Laurent) -> fmpz_mpoly:
    return PLANE.from_dict({u: int(c) for u, c in polynomial.terms})
