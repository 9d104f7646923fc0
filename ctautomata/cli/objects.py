"""The commands that give a term, a scheme, a figure or a file."""

from pathlib import Path
from typing import Any

import click

import ctautomata as ct
from ctautomata.algebra.moduli import check_divides
from ctautomata.arguments import integer
from ctautomata.atomic import write_atomically
from ctautomata.classic import verify_term
from ctautomata.cli import options
from ctautomata.cli.options import Number, print_json, refuse_both, report_written, shows_progress
from ctautomata.cli.second_opinion import (
    classic_scheme,
    json_field,
    print_report,
    verified,
    verify_option,
)
from ctautomata.cli.sources import automaton_of, index_set_of, needed_modulus, scheme_of, source_of
from ctautomata.diagrams.drawable import Drawable, figure_format
from ctautomata.digits import Order
from ctautomata.errors import printable
from ctautomata.files import native
from ctautomata.files.formats import WRITERS, Format, file_format
from ctautomata.files.stored import Stored, as_automaton

_MAX_RULES_PRINTED = 20_000

_kind = click.option("--kind", type=click.Choice(["linear", "scaling", "automatic"]), help="The kind of scheme.")
_equals = click.option("--equals", multiple=True, metavar="V", help="Take the set of n with this residue or valuation.")
_output = click.option("-o", "--output", required=True, metavar="FILE", help="The file to write.")


# Unknown options pass as arguments, so that a negative index gets its own message.
@click.command(short_help="Print one term modulo any modulus.", context_settings={"ignore_unknown_options": True})
@options.seq
@click.argument("index", type=Number("the index", 0))
@options.together(options.modulus, verify_option)
@click.option("--max-states", type=Number("--max-states", 1), metavar="N", help="The limit on states for --verify.")
@options.as_json
def term(
    seq: str, missing: int | None, index: int, modulus: int | None, verify: bool, max_states: int | None, as_json: bool
) -> None:
    """Print the term of SEQ at INDEX, modulo any modulus.

    \b
    Example:
      ctautomata term motzkin 10^100 --mod 1000
    """
    source = source_of(seq, missing)
    value: object
    report, read_off = None, "the term, which is read off the checked file"
    if isinstance(source, ct.Sequence):
        modulus = needed_modulus(source, modulus)
        value = ct.term(source, index, modulus, progress=shows_progress())
        if verify:
            report = verify_term(source, index, modulus, value, max_states=max_states, progress=shows_progress())
    elif isinstance(source, ct.Scheme):
        modulus = needed_modulus(source, modulus)
        check_divides(modulus, source.modulus)
        value = source(index) % modulus
        report = verified([source], source, max_states, read_off) if verify else None
    else:
        automaton = automaton_of(source, modulus, None, None, None, None)
        value, modulus = automaton(index), automaton.modulus
        value = f"≥{value}" if value == automaton.cap is not None else value
        report = verified([automaton], source, max_states, read_off) if verify else None
    if as_json:
        print_json({"index": index, "modulus": modulus, "value": value} | json_field(report))
    else:
        click.echo(printable(str(value)))
        print_report(report, aside=True)


@click.command(short_help="Print the smallest congruence scheme.")
@options.together(options.seq, options.modulus, _kind)
@click.option("--classic", is_flag=True, help="Use the construction of Rowland and Zeilberger, as in Straub's paper.")
@options.latex
@click.option(
    "-o", "--output", metavar="FILE", help="Write it there: as LaTeX with --latex or to .tex, or else as JSON."
)
@options.together(options.figure, options.standalone, options.max_states, verify_option, options.as_json)
def scheme(
    seq: str,
    missing: int | None,
    modulus: int | None,
    kind: str | None,
    classic: bool,
    latex: bool,
    output: str | None,
    figure: str | None,
    standalone: bool,
    max_states: int | None,
    verify: bool,
    as_json: bool,
) -> None:
    """Print the recurrences that determine SEQ modulo a prime power. The kind is linear by default.

    \b
    Example:
      ctautomata scheme catalan --mod 3 --kind scaling
    """
    refuse_both(("--latex", latex), ("--json", as_json))
    if output is not None:
        latex = latex or (Path(output).suffix.lower() == ".tex" and not as_json)
        file_format(output, "json" if latex else None)
    if figure is not None:
        figure_format(figure)
    source = source_of(seq, missing)
    result = (classic_scheme if classic else scheme_of)(source, modulus, kind, max_states)
    report = verified([result], source, max_states) if verify else None
    if output is not None:
        if latex:
            write_atomically(output, result.to_latex())
        else:
            ct.save(result, output)
        report_written(output)
    if as_json:
        click.echo(native.write(result, None), nl=False)
    elif output is not None:
        click.echo(repr(result)[1:-1])
    elif latex:
        click.echo(result.to_latex(), nl=False)
    elif result.nr_states() * result.base > _MAX_RULES_PRINTED:
        click.echo(f"{repr(result)[1:-1]}\nThat is too long to read; -o FILE or --json gives it in full.")
    else:
        click.echo(str(result))
    print_report(report, latex=latex and output is None, aside=as_json)
    if figure is not None:
        result.draw(figure, standalone=standalone)
        report_written(figure)


def _asked_object(
    seq: str,
    missing: int | None,
    modulus: int | None,
    prime: int | None,
    cap: int | None,
    kind: str | None,
    equals: tuple[str, ...],
    order: Order | None,
    max_states: int | None,
) -> Stored:
    """A scheme for --kind, an index set for --equals, a saved file as it is, and otherwise an automaton."""
    source = source_of(seq, missing)
    if kind is not None:
        for name, given in (
            ("--prime", prime),
            ("--cap", cap),
            ("--equals", equals or None),
            ("--order msd", order == "msd"),
        ):
            refuse_both(("--kind", kind), (name, given))
        return scheme_of(source, modulus, kind, max_states)
    if equals:
        return index_set_of(source, modulus, prime, cap, equals, max_states)
    if isinstance(source, ct.Sequence) or not modulus is prime is cap is None:
        return automaton_of(source, modulus, prime, cap, order, max_states)
    return (
        source
        if isinstance(source, ct.IndexSet) or order is None
        else as_automaton(source, order, max_states=max_states)
    )


@click.command(short_help="Draw the automaton as TikZ, SVG, PDF, PNG or DOT.")
@options.together(options.seq, options.what, _output, _kind, _equals, options.standalone)
@click.option("--hide", metavar="STATES", help="Leave out states, such as 4 or 4,7.")
@options.together(options.order, options.max_states, options.as_json)
def draw(output: str, standalone: bool, hide: str | None, as_json: bool, **question: Any) -> None:
    """Draw the automaton of residues or valuations, in the format of the file's ending.

    The endings are .tex, .svg, .pdf, .png and .dot. With --kind it draws a scheme, and with --equals an index set.

    \b
    Example:
      ctautomata draw catalan --mod 3 -o catalan.pdf
    """
    form = figure_format(output)
    hidden = None if hide is None else {integer(state, "a state to hide") for state in hide.split(",")}
    drawn: Drawable = _asked_object(**question)
    limit = question["max_states"]
    if isinstance(drawn, ct.IndexSet):
        drawn = drawn._drawn_in(question["order"] or "lsd", limit)
    drawn.draw(output, standalone=standalone, hide=hidden, max_states=limit)
    _report(output, form, drawn, as_json)


@click.command(short_help="Write a file for Walnut, Sage, graph tools, or later use.")
@options.together(options.seq, options.what, _output)
@click.option("--format", "form", type=click.Choice(list(WRITERS)), help="By default JSON, or GraphML for .graphml.")
@options.together(_kind, _equals, options.order, options.max_states, options.as_json)
def export(output: str, form: Format | None, as_json: bool, **question: Any) -> None:
    """Write the automaton of residues or valuations to a file.

    With --kind it writes a scheme, and with --equals an index set.

    \b
    Example:
      ctautomata export motzkin --mod 8 --format walnut -o MOT8.txt
    """
    written_as = file_format(output, form)
    exported = _asked_object(**question)
    ct.save(exported, output, format=form, order=question["order"])
    _report(output, written_as, exported, as_json)


def _report(path: str, form: str, written: Drawable, as_json: bool) -> None:
    if as_json:
        print_json({"file": path, "format": form, "states": written.nr_states()})
    else:
        report_written(path)


COMMANDS = [term, scheme, draw, export]
