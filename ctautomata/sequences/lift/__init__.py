"""The lifted construction, which turns ct[P^n Q] or a diagonal into a linear representation over Z/p^r."""

from ctautomata.sequences.lift.construction import lift
from ctautomata.sequences.lift.packed import packed_constant_term
from ctautomata.sequences.lift.quotient import lift_quotient

__all__ = ["lift", "lift_quotient", "packed_constant_term"]
