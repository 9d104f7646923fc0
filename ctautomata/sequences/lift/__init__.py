"""The lifted construction, which turns ct[P^n Q] into a linear representation over Z/p^r."""

from ctautomata.sequences.lift.construction import lift
from ctautomata.sequences.lift.packed import packed_constant_term

__all__ = ["lift", "packed_constant_term"]
