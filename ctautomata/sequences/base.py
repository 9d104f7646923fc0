"""What every kind of sequence offers."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Collection
from fractions import Fraction
from typing import Self

from ctautomata.algebra.representation import Representation
from ctautomata.algebra.ring import Ring
from ctautomata.arguments import Integer, integer
from ctautomata.budget import Budget
from ctautomata.notation import Subject
from ctautomata.progress import Progress


class Sequence(ABC):
    """A sequence A(0), A(1), ... whose residues modulo prime powers are automatic."""

    _subject: Subject
    _name: str | None = None
    _oeis: str | None = None

    @property
    def definition(self) -> str:
        """The formula, as a text that `sequence` reads back."""
        return self._subject.text

    @property
    def symbol(self) -> str:
        """The letter that stands for the sequence in theorems: the M of M(n)."""
        return self._subject.symbol

    @property
    def name(self) -> str | None:
        """The name in the catalogue, for a sequence that came from there."""
        return self._name

    @property
    def oeis(self) -> str | None:
        """The OEIS number, for a sequence that came from the catalogue."""
        return self._oeis

    def terms(self, count: Integer, *, progress: Progress = None) -> list[int | Fraction]:
        """The first terms, exactly and from the definition. One that is no integer is a `Fraction`."""
        terms = self._terms(integer(count, "the number of terms", least=0), Budget(progress=progress))
        return [term.numerator if term.denominator == 1 else term for term in terms]

    def to_latex(self) -> str:
        """The definition, for math mode."""
        return self._subject.equation_latex

    def _repr_latex_(self) -> str:
        return f"${self.to_latex()}$"

    def __str__(self) -> str:
        return self._subject.equation

    def __repr__(self) -> str:
        return f"sequence({self._name or self.definition!r})"

    def _named(self, symbol: str, name: str | None = None, oeis: str | None = None, in_oeis: str = "") -> Self:
        named = copy.copy(self)
        named._subject, named._name, named._oeis = self._subject._replace(symbol=symbol, in_oeis=in_oeis), name, oeis
        return named

    @abstractmethod
    def _terms(self, count: int, budget: Budget) -> list[Fraction]:
        """The first terms, by a method that shares no step with the lift."""

    @abstractmethod
    def _lift(self, ring: Ring, budget: Budget, digits: Collection[int] | None = None) -> Representation:
        """A linear representation. Where digits are given, it has only their matrices, in increasing order."""

    @abstractmethod
    def _term_directly(self, n: int, modulus: int, budget: Budget) -> int:
        """A(n) from the definition, for any modulus. Raises `LimitError` before it starts, if n is too large."""
