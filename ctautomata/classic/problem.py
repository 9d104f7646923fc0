"""A constant term and a prime power, read from a caller's arguments."""

from dataclasses import dataclass

from ctautomata.algebra.laurent import Terms
from ctautomata.algebra.moduli import check_prime, modulus_text
from ctautomata.arguments import Integer, integer
from ctautomata.budget import Budget
from ctautomata.classic.effort import Effort
from ctautomata.errors import InputError, shown
from ctautomata.notation import Subject
from ctautomata.sequences.base import Sequence
from ctautomata.sequences.constant_term import ConstantTerm


@dataclass(frozen=True)
class Problem:
    """ct[P^n Q] modulo p^r, with coefficients from 1 to p^r − 1."""

    P: Terms
    Q: Terms
    variables: tuple[str, ...]
    p: int
    r: int
    modulus: int
    subject: Subject

    @staticmethod
    def read(P: object, Q: object, p: Integer, r: Integer) -> "Problem":
        """P may also be a whole `ConstantTerm`."""
        if isinstance(P, Sequence):
            if not isinstance(P, ConstantTerm):
                raise InputError(
                    f"the classic construction needs a constant term ct[P^n Q], and {shown(P.definition)} "
                    "is not given as one"
                )
            if type(Q) is not int or Q != 1:
                raise InputError(f"the sequence {shown(P.definition)} has its own Q, so {shown(Q)} cannot be given")
        seq = P if isinstance(P, ConstantTerm) else ConstantTerm(P, Q)
        p, r = check_prime(integer(p, "p")), integer(r, "r", least=1)
        Budget().check_memory((r * p.bit_length()) ** 2, f"the power r = {shown(r)}", "use a smaller one")
        modulus = p**r
        if any(c.denominator % p == 0 for F in (seq._P, seq._Q) for _, c in F.terms):
            raise InputError(
                f"as a constant term, {shown(seq.definition)} has a coefficient that has no value modulo "
                f"{shown(modulus)}, because its denominator is not prime to the modulus"
            )
        base, factor = ({u: c % modulus for u, c in F.modulo(modulus).items()} for F in (seq._P, seq._Q))
        return Problem(base, factor, seq.variables, p, r, modulus, seq._subject)

    def effort(self, budget: Budget) -> Effort:
        return Effort(budget, f"the classic construction modulo {modulus_text(self.p, self.r)}")
