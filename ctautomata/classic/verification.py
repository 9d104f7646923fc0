"""A second opinion on a result: from the classic construction for all n, and from the definition's first terms."""

from collections.abc import Callable

from ctautomata.algebra.moduli import modulus_text, power_text
from ctautomata.algebra.ring import Ring
from ctautomata.analysis.classification import Classification
from ctautomata.arguments import Integer, integer
from ctautomata.classic.claims import Precision, TableClaim, claim_of, recorded_definition
from ctautomata.classic.columns import Columns
from ctautomata.classic.comparison import least_difference, wrong_output
from ctautomata.classic.effort import Effort
from ctautomata.classic.opinion import SecondOpinion, classic_rules
from ctautomata.classic.recurrences import States
from ctautomata.classic.report import DisagreementError, Verification
from ctautomata.dfao.automaton import Automaton
from ctautomata.errors import InputError, LimitError, shown
from ctautomata.languages.index_set import IndexSet
from ctautomata.notation import counted
from ctautomata.progress import Progress
from ctautomata.schemes import kinds
from ctautomata.schemes.builders import minimal_representation
from ctautomata.schemes.rules import Rules
from ctautomata.schemes.scheme import Scheme
from ctautomata.sequences.base import Sequence
from ctautomata.sequences.reading import SequenceLike, sequence


def verify(
    result: Scheme | Automaton | IndexSet | Classification,
    seq: SequenceLike | None = None,
    *,
    max_states: int | None = None,
    progress: Progress = None,
) -> Verification:
    """Check a result against a sequence, by default the one whose definition the result records.

    A difference raises `DisagreementError`. What cannot be compared is listed in the report, and is no error. The
    classic construction gets a small budget of work, or the usual one if `max_states` is given.

    >>> import ctautomata as ct
    >>> print(verify(ct.residues("motzkin", 8)))
    Verified.
      Agrees: the first 300 terms of the definition, modulo 8.
      Agrees: all n modulo 8, by the classic linear scheme with 9 states.
    """
    if not isinstance(result, Scheme | Automaton | IndexSet | Classification):
        raise InputError(f"verify takes a Scheme, Automaton, IndexSet or Classification, not {shown(result)}")
    opinion = SecondOpinion(max_states, progress)
    checked = result._automaton if isinstance(result, Classification) else result
    source = _recorded_sequence(checked, opinion) if seq is None else sequence(seq)
    if source is None:
        return opinion.report()
    if isinstance(checked, Automaton) and checked.order == "msd":
        try:
            checked = checked.with_order("lsd", max_states=max_states, progress=progress)
        except LimitError as error:
            opinion.leave_out(f"anything, as the automaton cannot be turned to lsd order: {error}")
            return opinion.report()
        opinion.leave_out("the turning of the automaton from msd to lsd order, which came first", is_essential=False)
    claim = claim_of(checked)
    if claim is None:
        opinion.leave_out("anything, as the result does not record which residues or valuations it is about")
    elif isinstance(claim, Rules):
        is_classic = isinstance(result, Scheme) and isinstance(result._naming, States)
        _check_rules(claim, source, opinion, by_lift=is_classic)
    else:
        classes = map(claim_of, result.classes.values()) if isinstance(result, Classification) else ()
        _check_tables([claim, *(c for c in classes if isinstance(c, TableClaim))], source, opinion)
    if isinstance(result, Classification) and result.searched_to > result.cap:
        powers = f"{power_text(result.prime, result.cap + 1)} up to {power_text(result.prime, result.searched_to)}"
        opinion.leave_out(f"the search for terms divisible by {powers}", is_essential=False)
    return opinion.report()


def _recorded_sequence(result: Scheme | Automaton | IndexSet, opinion: SecondOpinion) -> Sequence | None:
    definition = recorded_definition(result)
    if definition is None:
        opinion.leave_out("anything, as the result records no definition of its sequence")
        return None
    try:
        return sequence(definition)
    except InputError:
        opinion.leave_out(f"anything, as the recorded definition {shown(definition)} cannot be read as a sequence")
        return None


def _check_rules(rules: Rules, seq: Sequence, opinion: SecondOpinion, *, by_lift: bool) -> None:
    """No construction can vouch for itself, and a derived or saved result does not say which one it came from.

    So the lift is always compared, but it counts as a second opinion only on what is known to be classic.
    """
    precision = Precision(rules.ring.p, rules.ring.r)
    p, r, modulus = precision.p, precision.r, precision.modulus
    terms = opinion.first_terms(seq, modulus)
    opinion.compare_terms(_first_terms(rules, len(terms), opinion), terms, str(precision))
    for name in ["classic"] * (not by_lift and opinion.has_classic(seq)) + ["lifted"]:
        with opinion.attempt(str(precision), construction=name) as effort:
            lifted = name == "lifted"
            other = _lifted_rules(kinds.linear, seq, rules.ring, effort) if lifted else classic_rules(seq, p, r, effort)
            if (n := least_difference(rules, other, modulus, effort)) is not None:
                raise DisagreementError(f"at n = {shown(n)} the result differs from the {name} scheme {precision}")
            if lifted == by_lift:
                opinion.agree(f"all n {precision}, by the {name} linear scheme with {counted(len(other), 'state')}")


def _lifted_rules(kind: Callable[..., kinds.Built], seq: Sequence, ring: Ring, effort: Effort) -> Rules:
    return kind(minimal_representation(seq, ring, effort.budget), effort.budget)[0]


def _first_terms(rules: Rules, count: int, opinion: SecondOpinion) -> list[int]:
    if rules.is_scaling:
        return [rules.scaling_term(n) for n in range(count)]
    columns, p = Columns([rules], rules.ring.modulus, opinion.full_effort()), rules.ring.p
    known = [columns.at(0)]
    for n in range(1, count):
        known.append(columns.after(known[n // p], n % p))
    return [column.item(0) for column in known[:count]]


def _check_tables(claims: list[TableClaim], seq: Sequence, opinion: SecondOpinion) -> None:
    """They share one precision."""
    precision = claims[0].precision
    terms = opinion.first_terms(seq, precision.modulus)
    claimed = [[claim.output(n) for claim in claims] for n in range(len(terms))]
    expected = [[claim.expected(term) for claim in claims] for term in terms]
    opinion.compare_terms(claimed, expected, str(precision))
    if opinion.has_classic(seq):
        with opinion.attempt(str(precision)) as effort:
            classic = classic_rules(seq, precision.p, precision.r, effort, scaling=True)
            for claim in claims:
                if (n := wrong_output(claim, classic, effort)) is not None:
                    raise DisagreementError(f"at n = {shown(n)} the result differs from the classic scheme {precision}")
            opinion.agree(f"all n {precision}, by the classic scaling scheme with {counted(len(classic), 'state')}")
            # As in `_check_rules`, the result may itself have come from the classic construction.
            lifted = _lifted_rules(kinds.scaling, seq, Ring(precision.p, precision.r), effort)
            for claim in claims:
                if (n := wrong_output(claim, lifted, effort)) is not None:
                    raise DisagreementError(f"at n = {shown(n)} the result differs from the lifted scheme {precision}")


def verify_term(
    seq: SequenceLike,
    n: Integer,
    modulus: Integer,
    value: Integer,
    *,
    max_states: int | None = None,
    progress: Progress = None,
) -> Verification:
    """As `verify`, for the answer of `term`. The report is true if the whole value was confirmed.

    >>> verify_term("motzkin", 10**100, 1000, 187)
    <Verification: verified>
    """
    seq, n, opinion = sequence(seq), integer(n, "the index", least=0), SecondOpinion(max_states, progress)
    modulus, value = integer(modulus, "the modulus", least=1), integer(value, "the value")
    terms = opinion.first_terms(seq, modulus) if n < opinion.MOST_TERMS else []
    if modulus == 1:
        opinion.agree("the term, as every number is 0 modulo 1")
    elif n < len(terms):
        if terms[n] != value % modulus:
            raise DisagreementError(f"the result is {shown(value)}, but the definition gives {shown(terms[n])}")
        opinion.agree("the term, by expanding the definition")
    elif opinion.has_classic(seq, about="the term"):
        for p, r in opinion.prime_powers(modulus, about="the term"):
            scope = f"modulo {modulus_text(p, r)}"
            with opinion.attempt(scope, about="the term") as effort:
                classic = classic_rules(seq, p, r, effort)
                found = Columns([classic], p**r, effort).at(n).item(0)
                if found != value % p**r:
                    raise DisagreementError(
                        f"the result is {shown(value)}, but the classic scheme gives {found} {scope}"
                    )
                opinion.agree(f"the term {scope}, by the classic linear scheme with {counted(len(classic), 'state')}")
    return opinion.report()


def verify_first_difference(
    first: SequenceLike,
    second: SequenceLike,
    modulus: Integer,
    n: Integer | None,
    *,
    max_states: int | None = None,
    progress: Progress = None,
) -> Verification:
    """As `verify`, for the answer n of `first_difference`, which is None for a congruence.

    >>> verify_first_difference("apery", "ct[5^n]", 24, None)
    <Verification: verified>
    """
    a, b, opinion = sequence(first), sequence(second), SecondOpinion(max_states, progress)
    modulus, n = integer(modulus, "the modulus", least=1), None if n is None else integer(n, "the index", least=0)

    def contradicted(source: str, found: int | None) -> Exception:
        claims = ("no difference" if at is None else f"the first difference at n = {shown(at)}" for at in (n, found))
        return DisagreementError("the result has {}, but {source} {}".format(*claims, source=source))

    pairs = list(zip(opinion.first_terms(a, modulus), opinion.first_terms(b, modulus), strict=False))
    early = next((i for i, (x, y) in enumerate(pairs) if x != y), None)
    if early != (n if n is not None and n < len(pairs) else None):
        raise contradicted(f"the first {counted(len(pairs), 'term')} of the definitions have", early)
    if early is not None:
        opinion.agree(f"the terms up to n = {early}, by expanding both definitions")
        return opinion.report()
    if pairs:
        opinion.agree(f"the first {counted(len(pairs), 'term')} of both definitions")
    if not opinion.has_classic(a, b):
        return opinion.report()
    least = None
    for p, r in opinion.prime_powers(modulus):
        scope = f"modulo {modulus_text(p, r)}"
        with opinion.attempt(scope) as effort:
            found = least_difference(classic_rules(a, p, r, effort), classic_rules(b, p, r, effort), p**r, effort)
            least = min((at for at in (least, found) if at is not None), default=None)
            opinion.agree(f"all n {scope}, by the classic linear schemes")
    report = opinion.report()
    # A prime power that is out of reach may hold the difference, but none may have an earlier one.
    if least != n and (report.confirmed or (least is not None and (n is None or least < n))):
        raise contradicted("the classic schemes have", least)
    return report
