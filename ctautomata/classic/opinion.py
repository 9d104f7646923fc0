"""The two sources of a second opinion, and the record of what they were asked."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from ctautomata.algebra.moduli import factorise, residue
from ctautomata.budget import Budget
from ctautomata.classic.effort import Effort
from ctautomata.classic.levels import Levels
from ctautomata.classic.linear import linear_recurrences
from ctautomata.classic.merging import merged
from ctautomata.classic.problem import Problem
from ctautomata.classic.report import DisagreementError, Verification
from ctautomata.classic.scaling import scaling_recurrences
from ctautomata.errors import InputError, LimitError, shown
from ctautomata.notation import counted
from ctautomata.progress import Progress
from ctautomata.schemes.rules import Rules
from ctautomata.sequences.base import Sequence
from ctautomata.sequences.constant_term import ConstantTerm

CLASSIC_WORK = 8e9  # for each prime power, unless max_states is given
_TERMS_WORK = 1e9
_TERM_COUNTS = 300, 100, 50, 30, 20, 12, 8, 4, 2, 1


class SecondOpinion:
    MOST_TERMS = _TERM_COUNTS[0]

    def __init__(self, max_states: int | None, progress: Progress) -> None:
        self._budget = Budget(max_states, progress)
        self._has_own_limit = max_states is not None
        self._compared: list[str] = []
        self._not_compared: list[str] = []
        self._confirmed = True

    def agree(self, what: str) -> None:
        self._compared.append(what)

    def leave_out(self, what: str, *, is_essential: bool = True) -> None:
        self._not_compared.append(what)
        self._confirmed &= not is_essential

    def report(self) -> Verification:
        return Verification(self._confirmed, tuple(self._compared), tuple(self._not_compared))

    def first_terms(self, seq: Sequence, modulus: int) -> list[int]:
        """As many residues as the definition gives cheaply."""
        for count in _TERM_COUNTS:
            with suppress(LimitError):
                terms = seq._terms(count, self._budget.lowered(work=_TERMS_WORK))
                return [residue(term, modulus, "the term") for term in terms]
        self.leave_out("the first terms, which are too costly to expand", is_essential=False)
        return []

    def compare_terms(self, claimed: list[Any], expected: list[Any], scope: str) -> None:
        for n, (one, other) in enumerate(zip(claimed, expected, strict=True)):
            if one != other:
                raise DisagreementError(f"at n = {n} the result differs from the definition {scope}")
        if expected:
            self.agree(f"the first {counted(len(expected), 'term')} of the definition, {scope}")

    def has_classic(self, *sequences: Sequence, about: str = "all n") -> bool:
        """Whether the classic construction applies. If not, that goes on record."""
        for seq in sequences:
            if not isinstance(seq, ConstantTerm):
                self.leave_out(f"{about}, as the classic construction needs ct[P^n Q] and not {shown(seq.definition)}")
        return all(isinstance(seq, ConstantTerm) for seq in sequences)

    def prime_powers(self, modulus: int, about: str = "all n") -> list[tuple[int, int]]:
        try:
            return factorise(modulus)
        except LimitError:
            self.leave_out(f"{about}, as the modulus is too large to factor")
            return []

    def full_effort(self) -> Effort:
        return Effort(self._budget, "verifying")

    @contextmanager
    def attempt(self, scope: str, about: str = "all n", construction: str = "classic") -> Iterator[Effort]:
        """A block that is given up, on record, when it reaches a limit or the construction does not apply."""
        budget = self._budget if self._has_own_limit else self._budget.lowered(work=CLASSIC_WORK)
        try:
            yield Effort(budget, "it")
        except (InputError, LimitError) as error:
            cause = str(error)
            if "work limit" in cause and budget.max_work < self._budget.max_work:  # the environment cannot raise it
                cause = "it passes the small budget of work, which giving max_states (--max-states) lifts"
            self.leave_out(f"{about} {scope}, as the {construction} construction is out of reach: {cause}")


def classic_rules(seq: Sequence, p: int, r: int, effort: Effort, *, scaling: bool = False) -> Rules:
    levels = Levels(Problem.read(seq, 1, p, r), effort)
    return (merged(scaling_recurrences(levels), effort) if scaling else linear_recurrences(levels)).rules
