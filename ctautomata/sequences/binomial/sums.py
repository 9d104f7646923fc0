"""Binomial sums as sequences. Their terms come from the sum, and only their lift from another form."""

from collections.abc import Collection
from contextlib import suppress
from fractions import Fraction

from ctautomata.algebra.laurent import Laurent, Terms
from ctautomata.algebra.moduli import residue
from ctautomata.algebra.representation import Representation
from ctautomata.algebra.ring import Ring
from ctautomata.budget import Budget
from ctautomata.errors import InputError, LimitError, shown
from ctautomata.notation import Subject
from ctautomata.sequences import lucas
from ctautomata.sequences.base import Sequence
from ctautomata.sequences.binomial import forms
from ctautomata.sequences.binomial.modular import totals_modulo
from ctautomata.sequences.binomial.summand import Summand, read_summand
from ctautomata.sequences.constant_term import ConstantTerm
from ctautomata.sequences.lift import lift, lift_quotient
from ctautomata.syntax.printing import as_latex, as_latex_factor, as_text
from ctautomata.syntax.sums import RANGE, Summation
from ctautomata.syntax.tree import Node, Symbol


def binomial_sum(summation: Summation) -> Sequence:
    term, index, divisor = summation
    summand = read_summand(term, index)
    if not summand.vanishes_past(divisor):
        raise term.place.error(RANGE)
    limits = "" if index == "k" else f"_{{{index}=0}}^n "
    latex = rf"\sum_{{{as_latex(Symbol(index))}=0}}^{{n}} {as_latex_factor(term)}"
    return _sequence(summand, Subject("A", f"sum{limits}[{as_text(term)}]", latex))


def binomial_product(term: Node) -> Sequence:
    return _sequence(read_summand(term, None), Subject("A", as_text(term), as_latex(term)))


def _sequence(summand: Summand, subject: Subject) -> Sequence:
    found = forms.constant_term(summand)
    sequence = BinomialConstantTerm(summand, *found) if found else BinomialQuotient(summand)
    sequence._subject = subject
    return sequence


class _Summed(Sequence):
    _summand: Summand

    def _terms(self, count: int, budget: Budget) -> list[Fraction]:
        self._check_cost(count, count, budget)
        terms = []
        with budget.stage("terms", count) as report:
            for n in range(count):
                terms.append(self._summand.total(n))
                report(n)
        return terms

    def _term_directly(self, n: int, modulus: int, budget: Budget) -> int:
        self._check_cost(n, 1, budget)
        return residue(self._summand.total(n), modulus, "the term")

    def _check_cost(self, n: int, count: int, budget: Budget) -> None:
        memory, work = self._summand.cost(n)
        what, advice = f"the binomials up to n = {shown(n)}", "ask for fewer terms, or for residues"
        budget.check_memory(count * (100 + memory), what, advice)
        budget.check_work(count * work, what, advice)


class BinomialConstantTerm(_Summed, ConstantTerm):
    """A binomial sum or product that is ct[P^n Q]."""

    def __init__(self, summand: Summand, P: Laurent, Q: Laurent) -> None:
        self._summand, self._P, self._Q = summand, P, Q

    def _lift(self, ring: Ring, budget: Budget, digits: Collection[int] | None = None) -> Representation:
        summand = self._summand
        if summand.summed and not _is_integral(self._P, ring):  # 4^(n-2k) C(n,2k) has no fraction in its quotient
            return BinomialQuotient(summand)._lift(ring, budget, digits)
        P, Q = _reduced(self._P, ring), _reduced(self._Q, ring)
        # Without divisors, a constant Q is the summand's constant scale. In one variable, the lift is as quick.
        plain = not summand.divisors and all(scale.denominator % ring.p for scale in summand.scales)
        if ring.r == 1 and plain and len(self.variables) > 1 and lucas.is_proved(self._P, self._Q):
            factors = totals_modulo(summand, lucas.digit_list(ring, digits, budget), ring, budget)
            return lucas.representation(ring, sum(Q.values()), factors)
        return lift(P, Q, len(self.variables), ring, budget, digits)

    def _term_directly(self, n: int, modulus: int, budget: Budget) -> int:
        with suppress(LimitError):
            return _Summed._term_directly(self, n, modulus, budget)
        return ConstantTerm._term_directly(self, n, modulus, budget)


class BinomialQuotient(_Summed):
    """A binomial sum without a factor C(n,k), which is the coefficient of t^n x^0 y^0 ... in R/F."""

    def __init__(self, summand: Summand) -> None:
        self._summand, (self._R, self._F) = summand, forms.quotient(summand)

    def __eq__(self, other: object) -> bool:
        """Whether the rational functions are the same. Different functions may still give the same sequence."""
        return isinstance(other, BinomialQuotient) and (self._R, self._F) == (other._R, other._F)

    def __hash__(self) -> int:
        return hash((self._R, self._F))

    def _lift(self, ring: Ring, budget: Budget, digits: Collection[int] | None = None) -> Representation:
        along = (1,) + (0,) * (len(self._F.variables) - 1)
        return lift_quotient(_reduced(self._R, ring), _reduced(self._F, ring), along, ring, budget, digits)


def _is_integral(polynomial: Laurent, ring: Ring) -> bool:
    return all(c.denominator % ring.p for _, c in polynomial.terms)


def _reduced(polynomial: Laurent, ring: Ring) -> Terms:
    if not _is_integral(polynomial, ring):
        raise InputError(
            f"as it is written, the formula has {shown(ring.p)} in a denominator, so it is not proved "
            f"{shown(ring.p)}-integral; use another prime, or give the sequence as ct[...], diag[...] or gf[...]"
        )
    return polynomial.modulo(ring.modulus)
