"""The theorem about the p-adic valuations of a sequence."""

from contextlib import suppress
from functools import cached_property
from typing import Any

from ctautomata.algebra.moduli import check_prime
from ctautomata.algebra.ring import Ring
from ctautomata.analysis.questions import exponent, known_valuations, valuations
from ctautomata.analysis.statement import Search, Statement
from ctautomata.arguments import Integer, digit_order, integer
from ctautomata.budget import Budget
from ctautomata.dfao.automaton import Automaton
from ctautomata.digits import Order, digits_of
from ctautomata.errors import InputError, LimitError
from ctautomata.languages.index_set import IndexSet
from ctautomata.progress import Progress
from ctautomata.schemes.builders import minimal_representation
from ctautomata.schemes.orbits import least_index
from ctautomata.schemes.scheme import Scheme
from ctautomata.sequences.base import Sequence
from ctautomata.sequences.reading import SequenceLike, sequence

SEARCH_STATES = 10_000
_SEARCH_WORK = 1e9  # for each power, unless max_states is given
_SEARCH_MODULUS = 2**32  # likewise
_MAX_POWER, _LOW_POWER = 64, 8
_READABLE_STATES = 40
_READABLE_CLASSES = 4
_MAX_EXACT_INDEX = 30


class Classification:
    """The indices n, sorted by the valuation of A(n). It comes from `classify`, and prints as a theorem."""

    _automaton: Automaton
    _order: Order
    _search: Search

    def __init__(self, *arguments: object) -> None:
        raise InputError("a Classification comes from classify()")

    @classmethod
    def _of(cls, automaton: Automaton, order: Order, search: Search | None = None) -> "Classification":
        """With no search, the automaton's cap is all that was looked at."""
        cap = automaton.cap or 0
        result = cls.__new__(cls)
        result._automaton, result._order = automaton, order
        result._search = search or Search(cap, automaton.witnesses().get(cap))
        return result

    @property
    def prime(self) -> int:
        return self._automaton.base

    @property
    def cap(self) -> int:
        """The classes are those of min(ν(A(n)), cap)."""
        return self._automaton.cap or 0

    @property
    def proved_bounded(self) -> bool:
        """Whether ν(A(n)) < cap for every n. False does not say that there is no bound."""
        return self.cap not in self._classes

    @property
    def searched_to(self) -> int:
        """The largest r for which it was decided whether p^r divides some term."""
        return self._search.power

    @property
    def classes(self) -> dict[int, IndexSet]:
        """The indices for each valuation that occurs. The key `cap` means "cap or more"."""
        return dict(self._classes)

    @cached_property
    def _classes(self) -> dict[int, IndexSet]:
        return {value: self._automaton.where(value) for value in sorted(self._automaton.values())}

    def automaton(self, *, max_states: int | None = None, progress: Progress = None) -> Automaton:
        """The minimal automaton of min(ν(A(n)), cap), in the digit order that `classify` was given."""
        return self._automaton.with_order(self._order, max_states=max_states, progress=progress)

    def _statement(self) -> Statement:
        return Statement(self._automaton, self._classes, self._order, self._search)

    def to_latex(self) -> str:
        """A theorem environment, for a document that loads amsmath."""
        return self._statement().latex()

    def to_dict(self) -> dict[str, Any]:
        """Everything that the printed theorem says, as plain values that `json` can write."""
        return self._statement().data()

    def _repr_markdown_(self) -> str:
        return self._statement().markdown()

    def __str__(self) -> str:
        return self._statement().text()

    def __repr__(self) -> str:
        return f"<Classification: {self._statement().summary()}>"


def classify(
    seq: SequenceLike | Scheme | Automaton,
    prime: Integer,
    *,
    cap: Integer | None = None,
    order: Order = "lsd",
    max_states: int | None = None,
    progress: Progress = None,
) -> Classification:
    """Sort all n by how often the prime divides A(n).

    With no cap, this raises the power of the prime until it divides no term, which proves a bound, or until the
    search needs more than `max_states` states, by default 10,000. Then the classes are those of a small cap.
    A scheme or an automaton in place of the sequence is classified as far as its modulus tells.

    >>> classify("motzkin", 2)
    <Classification: ν₂(M(n)) is 0, 1 or 2>
    >>> classify("catalan", 2)
    <Classification: ν₂(C(n)) is 0, 1, 2, or 3 or more>
    """
    p, order, budget = check_prime(integer(prime, "the prime")), digit_order(order), Budget(max_states, progress)
    if isinstance(seq, Scheme | Automaton):
        return Classification._of(known_valuations(seq, p, cap, max_states=max_states, progress=progress), order)
    source = sequence(seq)

    def automaton(cap: Integer, max_states: int | None = max_states) -> Automaton:
        return valuations(source, p, cap, max_states=max_states, progress=progress)

    later_budget = budget if max_states else budget.lowered(states=SEARCH_STATES, work=_SEARCH_WORK)
    if cap is not None:
        cap = exponent(cap, "the cap")
        # A low power that divides no term settles a high cap too.
        search = _search(source, p, min(cap // 2, _LOW_POWER), budget, later_budget)[0] if cap > 5 else None
        if search is None or search.witness is not None:
            return Classification._of(automaton(cap), order)
        bounded = automaton(search.power)
        return Classification._of(bounded._with(bounded._table, bounded._codes, _cap=cap), order)
    highest = _MAX_POWER if max_states else max(2, len(digits_of(_SEARCH_MODULUS, p)) - 1)
    search, least_cap = _search(source, p, highest, budget, later_budget)
    if search.witness is None:
        return Classification._of(automaton(search.power), order, search)
    readable = automaton(least_cap)
    with suppress(LimitError):
        for larger_cap in range(least_cap + 1, min(least_cap + _READABLE_CLASSES - 2, search.power) + 1):
            larger = automaton(larger_cap, min(budget.max_states, SEARCH_STATES))
            if larger.nr_states() > _READABLE_STATES:
                break
            readable = larger
    return Classification._of(readable, order, search)


def _search(seq: Sequence, p: int, highest: int, first_budget: Budget, later_budget: Budget) -> tuple[Search, int]:
    """How far the powers of p divide terms, and the least r for which p^r does not divide them all."""
    search, least_cap = Search(0, None), 0
    for r in range(1, highest + 1):
        budget = later_budget if r > 1 else first_budget
        try:
            representation = minimal_representation(seq, Ring(p, r), budget)
            witness = least_index(representation, 0, 0, budget)
        except LimitError:
            if r == 1:
                raise
            break
        least_cap = least_cap or r * bool(representation.start.any())
        is_zero = witness is not None and witness == search.witness and _vanishes(seq, witness, later_budget)
        search = Search(r, witness, is_zero, searched=True)
        if witness is None or (is_zero and r >= least_cap + _READABLE_CLASSES - 2):
            break
    return search, least_cap or search.power


def _vanishes(seq: Sequence, n: int, budget: Budget) -> bool:
    with suppress(LimitError):
        return n <= _MAX_EXACT_INDEX and seq._terms(n + 1, budget)[n] == 0
    return False
