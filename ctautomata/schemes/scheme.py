"""Congruence schemes."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from ctautomata.algebra import termwise
from ctautomata.algebra.moduli import check_divides, residue
from ctautomata.algebra.representation import Representation
from ctautomata.algebra.ring import Ring
from ctautomata.arguments import Integer, digit_order, integer, rational
from ctautomata.arrays import Array
from ctautomata.budget import Budget
from ctautomata.dfao.automaton import Automaton
from ctautomata.dfao.targets import target_values
from ctautomata.diagrams.drawable import Drawable
from ctautomata.diagrams.graph import Graph
from ctautomata.digits import Order, digits_of
from ctautomata.errors import InputError, shown
from ctautomata.languages.index_set import IndexSet
from ctautomata.notation import Subject, counted, subscript
from ctautomata.progress import Progress
from ctautomata.schemes import kinds
from ctautomata.schemes.cosets import attained_values
from ctautomata.schemes.orbits import UnitOrbit
from ctautomata.schemes.rules import Rules
from ctautomata.schemes.states import Naming, State, written_states
from ctautomata.schemes.writing import scheme_latex, scheme_text
from ctautomata.tables.minimise import minimise, trim

if TYPE_CHECKING:
    from automata.fa.dfa import DFA

_MAX_RULES_DISPLAYED = 120


class Scheme(Drawable):
    """Sequences A_0, A_1, ... modulo p^r, with `A_i(p n + k) = Σ transitions[i][k][j] · A_j(n)`. It stands for A_0.

    In a *scaling* scheme each sum has at most one term, and in an *automatic* scheme its coefficient is also 1.

    >>> S = Scheme([[{0: 1, 1: 1}, {0: 1, 1: 1}, {0: 2, 1: 1}], [{}, {0: 1, 1: 1}, {0: 1, 1: 2}]], [1, 0], modulus=3)
    >>> S.terms(10), S.scaling_scheme()
    ([1, 1, 2, 2, 2, 0, 0, 0, 2, 2], <Scaling 3-scheme with 3 states modulo 3>)
    """

    _rules: Rules
    _naming: Naming
    _subject: Subject | None = None
    _known_representation: Representation | None = None

    def __init__(
        self, transitions: Iterable[Iterable[Mapping[int, int]]], initial_conds: Iterable[int], modulus: Integer
    ) -> None:
        self._rules = Rules.written(transitions, initial_conds, Ring.modulo(modulus))
        self._naming = partial(written_states, len(self._rules))

    @classmethod
    def _of(cls, built: kinds.Built, subject: Subject | None, representation: Representation | None) -> "Scheme":
        scheme = cls.__new__(cls)
        scheme._rules, scheme._naming = built
        scheme._subject, scheme._known_representation = subject, representation
        return scheme

    @classmethod
    def from_automaton(cls, automaton: Automaton, *, max_states: int | None = None) -> "Scheme":
        """The smallest automatic scheme of an automaton whose modulus is a power of its base."""
        if not isinstance(automaton, Automaton) or automaton.modulus is None:
            raise InputError("a scheme needs an automaton of residues; Automaton.modulo gives one")
        ring = Ring.modulo(automaton.modulus)
        if ring.p != automaton.base:
            raise InputError(
                f"a scheme modulo {ring} reads base {ring.p}, but the automaton reads base {automaton.base}"
            )
        minimal = automaton.with_order("lsd", max_states=max_states)
        return cls._of(
            kinds.of_automaton(ring, minimal._table, ring.array(minimal.outputs())), automaton._subject, None
        )

    def _representation(self, budget: Budget) -> Representation:
        """The minimal linear representation, through which most questions are answered."""
        if self._known_representation is None:
            self._known_representation = self._rules.minimal_representation(budget)
        return self._known_representation

    @property
    def modulus(self) -> int:
        return self._rules.ring.modulus

    @property
    def base(self) -> int:
        """The prime p."""
        return self._rules.ring.p

    @property
    def definition(self) -> str | None:
        """The formula of the sequence, if it is known."""
        return self._subject.text if self._subject else None

    @property
    def kind(self) -> str:
        """The narrowest of "automatic", "scaling" and "linear" that the rules fit."""
        return "automatic" if self.is_automatic() else "scaling" if self.is_scaling() else "linear"

    def is_automatic(self) -> bool:
        return self._rules.is_automatic

    def is_scaling(self) -> bool:
        return self._rules.is_scaling

    def nr_states(self) -> int:
        return len(self._rules)

    def nr_states_automaton(self) -> int:
        """The number of states, with one more for the zero sequence if a rule leads to it."""
        return len(self._rules) + self._rules.reaches_zero()

    def initial_conds(self) -> list[int]:
        return self._rules.initial.tolist()

    def transitions(self) -> list[list[dict[int, int]]]:
        """For each state and digit, the sum as a dict from states to coefficients."""
        return self._rules.transitions()

    def states(self) -> list[State]:
        """What each state is. They print as `A(5n+1)`, where A is this scheme's sequence."""
        Budget().check_memory(200 * len(self._rules), "naming the states", "use a smaller kind of scheme")
        return list(self._naming())

    def nth_term(self, n: Integer, *, progress: Progress = None) -> int:
        n, budget = integer(n, "the index", least=0), Budget(progress=progress)
        if self.is_scaling():
            return self._rules.scaling_term(n)
        return self._representation(budget).evaluate(digits_of(n, self.base), budget)

    __call__ = nth_term

    def terms(self, count: Integer) -> list[int]:
        count, budget = integer(count, "the number of terms", least=0), Budget()
        width = 1 if self.is_scaling() else self._representation(budget).dimension
        budget.check_memory(
            count * (4 + 3 * width) * self._rules.ring.entry_bytes, "this list of terms", "ask for fewer"
        )
        return self._rules.scaling_terms(count) if self.is_scaling() else self._representation(budget).terms(count)

    def possible_values(self, *, max_states: int | None = None, progress: Progress = None) -> set[int]:
        """The residues that the sequence takes."""
        attained = self._attained(Budget(max_states, progress))
        Budget().check_memory(100 * len(attained), "the set of residues", "use nr_values()")
        return set(attained.tolist())

    values = possible_values

    def impossible_values(self, *, max_states: int | None = None, progress: Progress = None) -> set[int]:
        """The residues that the sequence never takes."""
        budget, what, advice = Budget(max_states, progress), "the set of missed residues", "use nr_values()"
        budget.check_memory(10 * self.modulus, what, advice)
        missed = np.ones(self.modulus, bool)
        missed[self._attained(budget)] = False
        budget.check_memory(100 * int(missed.sum()), what, advice)
        return set(np.flatnonzero(missed).tolist())

    def nr_values(self, *, max_states: int | None = None, progress: Progress = None) -> int:
        """How many residues the sequence takes. This needs far less memory than their set."""
        return len(self._attained(Budget(max_states, progress)))

    def _attained(self, budget: Budget) -> Array:
        if self.is_automatic():
            table, values = self._own_automaton()
            return np.unique(values[trim(table)[1]])
        return attained_values(UnitOrbit(self._representation(budget), budget))

    def minimize(self, *, max_states: int | None = None, progress: Progress = None) -> "Scheme":
        """The smallest scheme of the same `kind` for the same sequence."""
        return getattr(self, f"{self.kind}_scheme")(max_states=max_states, progress=progress)

    simplify = minimize

    def linear_scheme(self, *, max_states: int | None = None, progress: Progress = None) -> "Scheme":
        """The smallest linear scheme for the same sequence."""
        budget = Budget(max_states, progress)
        return self._same_sequence(kinds.linear(self._representation(budget), budget))

    def scaling_scheme(self, *, max_states: int | None = None, progress: Progress = None) -> "Scheme":
        """The smallest scaling scheme for the same sequence."""
        budget = Budget(max_states, progress)
        return self._same_sequence(kinds.scaling(self._representation(budget), budget))

    def automatic_scheme(self, *, max_states: int | None = None, progress: Progress = None) -> "Scheme":
        """The smallest automatic scheme for the same sequence."""
        table, values = self._minimal_automaton("lsd", Budget(max_states, progress))
        return self._same_sequence(kinds.of_automaton(self._rules.ring, table, values))

    def modulo(self, modulus: Integer) -> "Scheme":
        """The smallest linear scheme of the same sequence, modulo a divisor of the modulus."""
        ring, budget = Ring.modulo(modulus), Budget()
        check_divides(ring.modulus, self.modulus)
        representation = self._representation(budget).modulo(ring).minimal(budget)
        return self._of(kinds.linear(representation, budget), self._subject, representation)

    def _same_sequence(self, built: kinds.Built) -> "Scheme":
        return self._of(built, self._subject, self._known_representation)

    def valuation_scheme(self, *, max_states: int | None = None, progress: Progress = None) -> "Scheme":
        """The smallest automatic scheme of p^ν(A(n)) modulo p^r. Its value 0 means that p^r divides A(n)."""
        ring, budget = self._rules.ring, Budget(max_states, progress)
        if self.is_automatic():
            table, values = self._own_automaton()
            table, valuations = minimise(table, ring.valuations(values), budget)
        else:
            table, valuations = UnitOrbit(self._representation(budget), budget).valuation_automaton()
        powers = ring.array([ring.p**e for e in range(ring.r)] + [0])
        subject = self._subject and Subject(
            "A",
            f"{ring.p}^ν{subscript(ring.p)}({self._subject.text})",
            rf"{ring.p}^{{\nu_{{{ring.p}}}({self._subject.latex})}}",
        )
        return self._of(kinds.of_automaton(ring, table, powers[valuations]), subject, None)

    def automaton(self, *, order: Order = "lsd", max_states: int | None = None, progress: Progress = None) -> Automaton:
        """The minimal automaton of the residues."""
        order, budget = digit_order(order), Budget(max_states, progress)
        built_in = "lsd" if self.is_automatic() else order
        table, values = self._minimal_automaton(built_in, budget)
        automaton = Automaton._of_integers(table, values, built_in, self._subject, modulus=self.modulus)
        return automaton.with_order(order, max_states=max_states, progress=progress)

    def _own_automaton(self) -> tuple[Array, Array]:
        """An automatic scheme is an automaton already, which spares the linear algebra."""
        return self._rules.table(), np.append(self._rules.initial, self._rules.ring.array([0]))

    def _minimal_automaton(self, order: Order, budget: Budget) -> tuple[Array, Array]:
        if self.is_automatic():
            return minimise(*self._own_automaton(), budget)
        return UnitOrbit(self._representation(budget).read_in(order, budget), budget).automaton()

    def where(self, values: Any, *, max_states: int | None = None, progress: Progress = None) -> IndexSet:
        """As `Automaton.where`. For the residue 0 alone, the far smaller automaton of the valuations is enough."""
        if not callable(values):
            values = target_values(values, (), self.modulus, None)
        source = self.valuation_scheme(max_states=max_states, progress=progress) if values == {0} else self
        automaton = source.automaton(max_states=max_states, progress=progress)
        automaton._subject = self._subject
        return automaton.where(values, max_states=max_states, progress=progress)

    def to_dfa(self, values: Any, *, order: Order = "lsd", max_states: int | None = None) -> "DFA":
        """As `Automaton.to_dfa`."""
        return self.where(values, max_states=max_states).to_dfa(order=order, max_states=max_states)

    def __add__(self, other: "Scheme | int") -> "Scheme":
        budget = Budget()
        return self._linear(termwise.add(self._representation(budget), self._operand(other, budget), budget), budget)

    def __mul__(self, other: "Scheme | int") -> "Scheme":
        budget = Budget()
        product = termwise.multiply(self._representation(budget), self._operand(other, budget), budget)
        return self._linear(product, budget)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Scheme":
        return self * -1

    def __sub__(self, other: "Scheme | int") -> "Scheme":
        budget = Budget()
        return self._linear(self._difference(other, budget), budget)

    def __rsub__(self, other: int) -> "Scheme":
        return -(self - other)

    def subsequence(
        self, a: Integer, b: Integer = 0, *, max_states: int | None = None, progress: Progress = None
    ) -> "Scheme":
        """The smallest linear scheme of A(a·n + b), for a ≥ 1 and b ≥ 0."""
        a, b = integer(a, "the step a", least=1), integer(b, "the offset b", least=0)
        budget = Budget(max_states, progress)
        return self._linear(termwise.subsequence(self._representation(budget), a, b, budget), budget)

    def first_difference(self, other: "Scheme | int", *, progress: Progress = None) -> int | None:
        """The least n at which the sequences are not congruent, or None if they always are. Builds no automaton."""
        return termwise.first_nonzero(self._difference(other, Budget(progress=progress)))

    def __eq__(self, other: object) -> bool:
        """Whether the moduli and the sequences are equal."""
        if not isinstance(other, Scheme):
            return NotImplemented
        return (
            self.modulus == other.modulus and self.terms(64) == other.terms(64) and self.first_difference(other) is None
        )

    def __hash__(self) -> int:
        return hash((self.modulus, *self.terms(64)))

    def _difference(self, other: "Scheme | int", budget: Budget) -> Representation:
        return termwise.add(self._representation(budget), termwise.negate(self._operand(other, budget)), budget)

    def _operand(self, other: object, budget: Budget) -> Representation:
        ring = self._rules.ring
        if not isinstance(other, Scheme):
            name = "what is combined with a scheme, if it is no scheme,"
            return termwise.constant(ring, residue(rational(other, name), ring.modulus, "the number"))
        if other.modulus != self.modulus:
            raise InputError(
                f"the schemes have different moduli, {shown(self.modulus)} and {shown(other.modulus)}; "
                "build both for the same modulus"
            )
        return other._representation(budget)

    def _linear(self, representation: Representation, budget: Budget) -> "Scheme":
        return self._of(kinds.linear(representation, budget), None, representation)

    def to_latex(self) -> str:
        """What each state is, the recurrences and the initial conditions, as a paragraph that needs amsmath."""
        return scheme_latex(self._rules, self.states(), self._subject)

    def _repr_markdown_(self) -> str | None:
        if self._rules.targets.size > _MAX_RULES_DISPLAYED * 3 or len(self._rules) * self.base > _MAX_RULES_DISPLAYED:
            return None
        latex = self.to_latex().replace(r"\displaybreak[0] ", "")
        latex = latex.replace(r"\begin{align*}", "\n$$\\begin{aligned}").replace(r"\end{align*}", "\\end{aligned}$$\n")
        return self._beside_figure(latex)

    def __str__(self) -> str:
        return scheme_text(self._rules, self.states(), self._subject, repr(self)[1:-1])

    def __repr__(self) -> str:
        states = counted(len(self._rules), "state")
        return f"<{self.kind.capitalize()} {self.base}-scheme with {states} modulo {self._rules.ring}>"

    def _graph(self) -> Graph:
        rules = self._rules
        sources, digits, _ = terms = np.nonzero(rules.coefficients)
        return Graph(
            outputs=self.initial_conds(),
            edges=np.column_stack([sources, digits, rules.targets[terms]]),
            base=self.base,
            order="lsd",
            coefficients=rules.coefficients[terms].tolist(),
            modulus=self.modulus,
        )
