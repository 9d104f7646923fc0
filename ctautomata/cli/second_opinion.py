"""The options --verify and --classic. A verification comes before any output, so that a wrong result is never shown."""

from collections.abc import Iterable
from functools import reduce
from operator import add
from typing import Any

import click

import ctautomata as ct
from ctautomata import classic
from ctautomata.algebra.ring import Ring
from ctautomata.classic import Verification
from ctautomata.cli.options import shows_progress
from ctautomata.cli.sources import Source, needed_modulus
from ctautomata.errors import printable
from ctautomata.files.stored import Stored

verify_option = click.option(
    "--verify", is_flag=True, help="Check it by the classic construction and the definition's first terms."
)

_CLASSIC_BUILDERS: dict[str, Any] = {
    "linear": classic.CongruenceScheme,
    "scaling": classic.CongruenceSchemeScaling,
    "automatic": classic.CongruenceSchemeAutomatic,
}


def classic_scheme(source: Source, modulus: int | None, kind: str | None, max_states: int | None) -> ct.Scheme:
    if not isinstance(source, ct.Sequence):
        raise ct.InputError("--classic starts from P and Q, so it needs a sequence ct[P^n Q] and not a saved file")
    ring, build = Ring.modulo(needed_modulus(source, modulus)), _CLASSIC_BUILDERS[kind or "linear"]
    return build(source, p=ring.p, r=ring.r, max_states=max_states, progress=shows_progress())


def verified(
    results: Iterable[Stored | ct.Classification], source: Source, max_states: int | None, read_off: str = ""
) -> Verification:
    """Against the sequence, or the definition that a file records. `read_off` is what else the command prints."""
    seq = source if isinstance(source, ct.Sequence) else None
    report = reduce(add, (classic.verify(x, seq, max_states=max_states, progress=shows_progress()) for x in results))
    return report + Verification(True, (), (read_off,)) if read_off and report.compared else report


def verified_comparison(
    sides: Iterable[Source], modulus: int | None, n: int | None, terms: list[Any], max_states: int | None
) -> Verification:
    """A scheme or automaton is checked against its recorded definition. Then the definitions are compared."""
    progress, sides = shows_progress(), list(sides)
    reports = [verified([side], side, max_states) for side in sides if not isinstance(side, ct.Sequence)]
    a, b = map(_sequence_of, sides)
    if a is None or b is None or modulus is None:
        cause = "the two with each other, which needs residues and a definition on both sides"
        return reduce(add, [*reports, Verification(False, (), (cause,))])
    reports.append(classic.verify_first_difference(a, b, modulus, n, max_states=max_states, progress=progress))
    if n is not None:
        reports += [
            classic.verify_term(seq, n, modulus, value, max_states=max_states, progress=progress)
            for seq, value in zip((a, b), terms, strict=True)
        ]
    return reduce(add, reports)


def _sequence_of(side: Source) -> ct.Sequence | None:
    if isinstance(side, ct.Sequence):
        return side
    definition = getattr(side, "definition", None)
    try:
        return ct.sequence(definition) if definition else None
    except ct.InputError:
        return None


def json_field(report: Verification | None) -> dict[str, Any]:
    return {} if report is None else {"verification": report.to_dict()}


def print_report(report: Verification | None, *, latex: bool = False, aside: bool = False) -> None:
    """After the result. In LaTeX it is a comment, and beside a bare value or a file it goes to standard error."""
    if report is not None:
        lines = [("% " if latex else "") + printable(line) for line in str(report).split("\n")]
        click.echo("\n".join(lines if latex or aside else ["", *lines]), err=aside)
