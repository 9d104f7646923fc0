"""The options that several commands share, and their ways of printing."""

import json
import sys
from collections.abc import Callable
from typing import Any, TypeVar

import click

from ctautomata.arguments import integer
from ctautomata.errors import printable

Command = TypeVar("Command", bound=Callable[..., Any])


class Number(click.ParamType):  # type: ignore[type-arg, unused-ignore]
    """An integer such as 10^9+7."""

    name = "number"

    def __init__(self, what: str, least: int | None = None) -> None:
        self._what, self._least = what, least

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> int:
        return integer(value, self._what, least=self._least)


def together(*decorators: Callable[[Command], Command]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


missing = click.option(
    "--missing", type=Number("--missing"), metavar="V", help="The output where a Walnut file lacks a transition."
)
seq = together(click.argument("seq"), missing)
modulus = click.option(
    "--mod", "modulus", type=Number("the modulus", 1), metavar="M", help="The modulus. A saved file brings its own."
)
prime = click.option("--prime", type=Number("the prime"), metavar="P", help="Ask about valuations at this prime.")
cap = click.option("--cap", type=Number("the cap", 1), metavar="R", help='Count valuations from R up as "R or more".')
what = together(modulus, prime, cap)
order = click.option(
    "--order",
    type=click.Choice(["lsd", "msd"]),
    help="Read the least significant digit first (the default), or the most.",
)
max_states = click.option("--max-states", type=Number("--max-states", 1), metavar="N", help="The limit on states.")
as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
latex = click.option("--latex", is_flag=True, help="Print LaTeX.")
figure = click.option("--figure", metavar="FILE", help="Also draw it: .tex, .svg, .pdf, .png or .dot.")
standalone = click.option("--standalone", is_flag=True, help="Make a .tex figure a whole document.")


def shows_progress() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()


def print_json(data: object) -> None:
    """One field to a line."""
    if isinstance(data, dict):
        fields = (f"  {json.dumps(key)}: {_json_value(value)}" for key, value in data.items())
        click.echo("{\n" + ",\n".join(fields) + "\n}")
    else:
        click.echo(_json_value(data, ""))


def _json_value(value: object, indent: str = "  ") -> str:
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return "[\n" + ",\n".join(f"{indent}  {json.dumps(item, default=str)}" for item in value) + f"\n{indent}]"
    return json.dumps(value, default=str)


def report_written(path: str) -> None:
    click.echo(f"Wrote {printable(path)}", err=True)


def refuse_both(first: tuple[str, object], second: tuple[str, object]) -> None:
    if all(given is not None and given is not False for _, given in (first, second)):
        raise click.UsageError(f"{first[0]} and {second[0]} cannot be given together.")
