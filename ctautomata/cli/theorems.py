"""The commands that state a theorem."""

import click

import ctautomata as ct
from ctautomata.algebra.moduli import factorise
from ctautomata.analysis.questions import joint_period
from ctautomata.analysis.value_table import NOT_COMPUTED, ValueTable, period_data, period_sentence
from ctautomata.arguments import integer
from ctautomata.cli import options
from ctautomata.cli.options import Number, print_json, refuse_both, report_written, shows_progress
from ctautomata.cli.second_opinion import json_field, print_report, verified, verified_comparison, verify_option
from ctautomata.cli.sources import (
    Source,
    as_sequence,
    automaton_of,
    heading,
    index_set_of,
    needed_modulus,
    question_of,
    scheme_of,
    source_of,
)
from ctautomata.diagrams.drawable import figure_format
from ctautomata.digits import Order
from ctautomata.errors import printable
from ctautomata.languages.description import Description
from ctautomata.languages.index_set import MAX_REGEX_LENGTH
from ctautomata.languages.regex_syntax import SYNTAXES, SyntaxName

_READABLE_REGEX = 600
_DESCRIPTIONS = "the formulas, densities and regular expressions, which are read off the checked automaton"
_TABLE = "the values, least indices, densities and period, which are read off what was checked"


@click.command(short_help="Sort all n by the p-adic valuation of the term.")
@options.together(options.seq, options.prime, options.cap, options.latex, options.figure, options.standalone)
@options.together(options.order, options.max_states, verify_option, options.as_json)
def classify(
    seq: str,
    missing: int | None,
    prime: int | None,
    cap: int | None,
    latex: bool,
    figure: str | None,
    standalone: bool,
    order: Order | None,
    max_states: int | None,
    verify: bool,
    as_json: bool,
) -> None:
    """State the theorem about how often a prime divides the terms of SEQ.

    With no --cap, the power of the prime is raised until it divides no term, or the search needs more than
    --max-states states (10,000 by default).

    \b
    Example:
      ctautomata classify motzkin --prime 2 --figure motzkin.tex
    """
    refuse_both(("--latex", latex), ("--json", as_json))
    if figure is not None:
        figure_format(figure)
    source = as_sequence(source_of(seq, missing))
    if prime is None and isinstance(source, ct.Sequence):
        raise click.UsageError("The option --prime is needed.")
    result = ct.classify(
        source,
        source.base if prime is None else prime,  # type: ignore[union-attr]
        cap=cap,
        order=order or "lsd",
        max_states=max_states,
        progress=shows_progress(),
    )
    report = verified([result], source, max_states, _DESCRIPTIONS) if verify else None
    if as_json:
        print_json(result.to_dict() | json_field(report))
    else:
        click.echo(result.to_latex().rstrip() if latex else str(result))
        print_report(report, latex=latex)
    if figure is not None:
        result.automaton(max_states=max_states).draw(figure, standalone=standalone)
        report_written(figure)


@click.command(short_help="Which residues occur, first where, and how often.")
@options.together(options.seq, options.modulus, options.max_states, verify_option, options.as_json)
@click.option("--all", "whole", is_flag=True, help="Show every residue, however large the modulus.")
def values(
    seq: str, missing: int | None, modulus: int | None, max_states: int | None, verify: bool, as_json: bool, whole: bool
) -> None:
    """Show the residues that SEQ takes and misses, with least indices, densities and the period.

    A composite modulus is taken one prime power at a time.

    \b
    Example:
      ctautomata values catalan --mod 16
    """
    source = as_sequence(source_of(seq, missing))
    parts: list[ct.Scheme | ct.Automaton]
    if isinstance(source, ct.Sequence):
        modulus = integer(needed_modulus(source, modulus), "the modulus", least=2)
        parts = [scheme_of(source, p**r, None, max_states) for p, r in factorise(modulus)]
    elif isinstance(source, ct.Scheme):
        parts = [scheme_of(source, modulus, None, max_states)]
    else:
        parts = [automaton_of(source, modulus, None, None, None, max_states)]
    tables = [ValueTable(part, max_states, shows_progress()) for part in parts]
    checked = (table._automaton or part for table, part in zip(tables, parts, strict=True))
    report = verified(checked, source, max_states, _TABLE) if verify else None
    periods = [table.period for table in tables]
    undecided = NOT_COMPUTED in periods and None not in periods
    period = NOT_COMPUTED if undecided else joint_period([part for part in periods if not isinstance(part, str)])
    definition = {"sequence": parts[0].definition}
    if as_json and len(tables) == 1:
        print_json(definition | tables[0].data() | json_field(report))
    elif as_json:
        joint = {"modulus": modulus, "period": period_data(period), "prime_powers": [table.data() for table in tables]}
        print_json({**definition, **joint, **json_field(report)})
    else:
        paragraphs = [table.text(whole) for table in tables]
        if len(tables) > 1:
            paragraphs.append(
                f"Modulo {modulus}: {period_sentence(period)}\n"
                "Which of these residues occur together is not decided, since the automata read different bases."
            )
        click.echo("\n".join([*heading(source), "\n\n".join(paragraphs)]))
        print_report(report)


@click.command(short_help="Describe the n at which a residue or valuation occurs.")
@options.together(options.seq, options.what)
@click.option("--equals", multiple=True, metavar="V", help="The residue or valuation. Several: --equals 1,3.")
@click.option("--syntax", type=click.Choice(list(SYNTAXES)), default="re", help="Of the regular expression.")
@click.option("--first", type=Number("--first", 1), default=10, metavar="N", help="How many members to list.")
@click.option(
    "--max-length", type=Number("--max-length", 1), metavar="N", help="Past it, a regex comes as definitions."
)
@options.together(options.figure, options.standalone, options.order, options.max_states, verify_option, options.as_json)
def where(
    seq: str,
    missing: int | None,
    modulus: int | None,
    prime: int | None,
    cap: int | None,
    equals: tuple[str, ...],
    syntax: SyntaxName,
    first: int,
    max_length: int | None,
    figure: str | None,
    standalone: bool,
    order: Order | None,
    max_states: int | None,
    verify: bool,
    as_json: bool,
) -> None:
    """Give the first members, density, formula and regular expression of a set of indices.

    With --prime and no --cap, the cap is one more than the valuation asked for.

    \b
    Examples:
      ctautomata where motzkin --mod 5 --equals 0
      ctautomata where catalan --prime 2 --equals 1 --order msd
    """
    if figure is not None:
        figure_format(figure)
    source, order = source_of(seq, missing), order or "lsd"
    indices = index_set_of(source, modulus, prime, cap, equals, max_states)
    report = None
    if verify and equals and indices._condition is None:  # a set of many values does not record them
        automaton, _ = question_of(source, modulus, prime, cap, equals, max_states)
        report = verified([automaton], source, max_states, "the set, which is read off the checked automaton")
    elif verify:
        report = verified([indices], source, max_states, _DESCRIPTIONS)
    description = Description(indices)
    if as_json:
        asked = indices._condition
        about = {"sequence": asked and asked.subject and asked.subject.text, "condition": asked and asked.text}
        facts = description.data(order, syntax, max_length or MAX_REGEX_LENGTH, first)
        print_json({**about, "base": indices.base, "order": order, "syntax": syntax, **facts, **json_field(report)})
    else:
        click.echo("\n".join([*heading(source), description.text(order, syntax, max_length or _READABLE_REGEX, first)]))
        print_report(report)
    if figure is not None:
        indices._drawn_in(order, max_states).draw(figure, standalone=standalone)
        report_written(figure)


@click.command(short_help="Prove a congruence, or find its least counterexample.")
@click.argument("first", metavar="SEQ")
@click.argument("second", metavar="SEQ")
@options.together(options.missing, options.modulus, options.max_states, verify_option, options.as_json)
def compare(
    first: str,
    second: str,
    missing: int | None,
    modulus: int | None,
    max_states: int | None,
    verify: bool,
    as_json: bool,
) -> None:
    """Decide whether two sequences are congruent for all n, modulo any modulus.

    \b
    Example:
      ctautomata compare apery "ct[5^n]" --mod 24
    """
    a, b = sources = source_of(first, missing), source_of(second, missing)
    known = {own for source in sources if (own := getattr(source, "modulus", None))}
    if modulus is None and len(known) > 1:
        raise click.UsageError(f"The files have different moduli, {min(known)} and {max(known)}; give --mod.")
    modulus = modulus or next(iter(known), None)
    terms: list[object] = []
    sides: tuple[Source, Source] = sources
    if isinstance(a, ct.Sequence) and isinstance(b, ct.Sequence):
        modulus = needed_modulus(a, modulus)
        n = ct.first_difference(a, b, modulus, max_states=max_states, progress=shows_progress())
        terms = [ct.term(source, n, modulus) for source in (a, b) if n is not None]
    else:
        linear = all(isinstance(source, ct.Sequence | ct.Scheme) for source in sources)
        x, y = (
            scheme_of(s, modulus, None, max_states)
            if linear
            else automaton_of(s, modulus, None, None, None, max_states)
            for s in sources
        )
        if getattr(x, "cap", None) != getattr(y, "cap", None):
            raise click.UsageError("Valuations can be compared only with valuations of the same cap.")
        n = x.first_difference(y)  # type: ignore[arg-type]
        terms = [side(n) for side in (x, y) if n is not None]
        sides = x, y
    report = verified_comparison(sides, modulus, n, terms, max_states) if verify else None
    modulo = f" modulo {modulus}" if modulus else ""
    if as_json:
        answer = {"modulus": modulus, "congruent": n is None, "first_difference": n, "terms": terms or None}
        print_json(answer | json_field(report))
        return
    if definitions := [line for source in sources for line in heading(source) if line]:
        click.echo("\n".join(definitions) + "\n")
    if n is None:
        click.echo(f"The sequences are {'congruent' if modulus else 'equal'} for all n{modulo}.")
    else:
        click.echo(printable(f"The least counterexample is n = {n}: the terms are {terms[0]} and {terms[1]}{modulo}."))
    print_report(report)


COMMANDS = [classify, values, where, compare]
