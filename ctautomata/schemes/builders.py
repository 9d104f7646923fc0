"""The smallest schemes of a sequence."""

from ctautomata.algebra.representation import Representation
from ctautomata.algebra.ring import Ring
from ctautomata.arguments import Integer
from ctautomata.budget import Budget
from ctautomata.progress import Progress
from ctautomata.schemes import kinds
from ctautomata.schemes.orbits import UnitOrbit
from ctautomata.schemes.scheme import Scheme
from ctautomata.sequences.base import Sequence
from ctautomata.sequences.reading import SequenceLike, sequence


def minimal_representation(seq: Sequence, ring: Ring, budget: Budget) -> Representation:
    return seq._lift(ring, budget).minimal(budget)


def linear_scheme(
    seq: SequenceLike, modulus: Integer, *, max_states: int | None = None, progress: Progress = None
) -> Scheme:
    """The linear scheme with the fewest states, modulo a prime power.

    >>> linear_scheme("apery", 25).states()
    [A(n), A(5n+1)]
    """
    seq, budget = sequence(seq), Budget(max_states, progress)
    representation = minimal_representation(seq, Ring.modulo(modulus), budget)
    return Scheme._of(kinds.linear(representation, budget), seq._subject, representation)


def scaling_scheme(
    seq: SequenceLike, modulus: Integer, *, max_states: int | None = None, progress: Progress = None
) -> Scheme:
    """The scaling scheme with the fewest states, modulo a prime power.

    >>> scaling_scheme("catalan", 16).impossible_values()
    {3, 7, 9, 11, 15}
    """
    seq, budget = sequence(seq), Budget(max_states, progress)
    representation = minimal_representation(seq, Ring.modulo(modulus), budget)
    return Scheme._of(kinds.scaling(representation, budget), seq._subject, representation)


def automatic_scheme(
    seq: SequenceLike, modulus: Integer, *, max_states: int | None = None, progress: Progress = None
) -> Scheme:
    """The automatic scheme with the fewest states, modulo a prime power.

    >>> automatic_scheme("motzkin", 8)
    <Automatic 2-scheme with 24 states modulo 8>
    """
    seq, ring, budget = sequence(seq), Ring.modulo(modulus), Budget(max_states, progress)
    representation = minimal_representation(seq, ring, budget)
    built = kinds.of_automaton(ring, *UnitOrbit(representation, budget).automaton())
    return Scheme._of(built, seq._subject, representation)
