"""The command that shows the catalogue."""

import click

import ctautomata as ct
from ctautomata.cli import options
from ctautomata.cli.options import print_json


@click.command("list", short_help="Show the sequences that are known by name.")
@options.as_json
def list_catalogue(as_json: bool) -> None:
    """Show the sequences that are known by name or OEIS number.

    \b
    Example:
      ctautomata list
    """
    known = ct.catalogue()
    if as_json:
        print_json([{"name": s.name, "oeis": s.oeis, "definition": s.definition, "terms": s.terms(8)} for s in known])
        return
    width = max(len(s.name or "") for s in known)
    for s in known:
        click.echo(f"{s.name:{width}}  {s.oeis}  {', '.join(map(str, s.terms(6))) + ', …':32}  {s.definition}")


COMMANDS = [list_catalogue]
