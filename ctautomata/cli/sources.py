"""SEQ, which is a sequence or a saved file, and the objects that the options ask of it."""

import os
import re

import click

import ctautomata as ct
from ctautomata.analysis.questions import known_valuations
from ctautomata.arguments import integer
from ctautomata.cli.options import refuse_both, shows_progress
from ctautomata.digits import Order
from ctautomata.errors import shown
from ctautomata.files.stored import Stored, as_automaton
from ctautomata.sequences import names

Source = ct.Sequence | Stored


def source_of(text: str, missing: int | None) -> Source:
    """A name in the catalogue wins over a file of that name, which ./name reaches."""
    is_name = re.fullmatch(r"[\w\s-]+", text) and names.find(text)
    looks_like_file = re.fullmatch(r"[^\[\]()^]*(\.[A-Za-z]{2,8}|[/\\][\w.-]+)", text) and not text.startswith("\\")
    if not is_name and (os.path.exists(text) or looks_like_file):
        stored = ct.load(text, missing=missing)
        if isinstance(stored, ct.Automaton) and stored.modulus is stored.cap is None:
            _note(f"{shown(text)} records no modulus or cap, so its outputs are taken as exact values")
        return stored
    seq = ct.sequence(text)
    if seq._subject.in_oeis:
        _note(f"{seq.symbol}(n) is {seq._subject.in_oeis}")
    return seq


def _note(message: str) -> None:
    click.echo(f"Note: {message}.", err=True)


def as_sequence(source: Source) -> ct.Sequence | ct.Scheme | ct.Automaton:
    if isinstance(source, ct.IndexSet):
        raise ct.InputError(
            "the file holds a set of indices, which has no residues or valuations; `where` describes it"
        )
    return source


def heading(source: Source) -> list[str]:
    """What the answer is about, as it was understood, so that a misreading shows."""
    if isinstance(source, ct.IndexSet):
        asked = source._condition
        return [asked.subject.equation, ""] if asked and asked.subject else []
    return [source._subject.equation, ""] if source._subject else []


def needed_modulus(source: Source, modulus: int | None) -> int:
    modulus = modulus or getattr(source, "modulus", None)
    if modulus is None:
        raise click.UsageError("The option --mod is needed.")
    return modulus


def automaton_of(
    source: Source, modulus: int | None, prime: int | None, cap: int | None, order: Order | None, max_states: int | None
) -> ct.Automaton:
    """Of the residues or the valuations, or with neither of what a file holds."""
    refuse_both(("--mod", modulus), ("--prime", prime))
    if modulus is not None or prime is not None:
        source = as_sequence(source)
    if cap is not None and prime is None:
        raise click.UsageError("--cap goes with --prime.")
    progress = shows_progress()
    if not isinstance(source, ct.Sequence):
        if prime is not None:
            known = source if isinstance(source, ct.Scheme) else as_automaton(source)
            source = known_valuations(known, prime, cap, max_states=max_states, progress=progress)
        elif modulus is not None:
            source = source.modulo(modulus) if isinstance(source, ct.Scheme) else as_automaton(source).modulo(modulus)
        return as_automaton(source, order, max_states=max_states)
    order = order or "lsd"
    if modulus is not None:
        return ct.residues(source, modulus, order=order, max_states=max_states, progress=progress)
    if prime is None:
        raise click.UsageError("Give --mod M for residues, or --prime P for valuations.")
    if cap is None:
        cap = ct.classify(source, prime, max_states=max_states, progress=progress).cap
    return ct.valuations(source, prime, cap, order=order, max_states=max_states, progress=progress)


def scheme_of(source: Source, modulus: int | None, kind: str | None, max_states: int | None) -> ct.Scheme:
    """The smallest of a kind, which is linear by default. With no options, a saved scheme stays as it is."""
    modulus, progress = needed_modulus(source, modulus), shows_progress()
    source = as_sequence(source)
    if isinstance(source, ct.Sequence):
        source = ct.linear_scheme(source, modulus, max_states=max_states, progress=progress)
    elif not isinstance(source, ct.Scheme):
        source = ct.Scheme.from_automaton(as_automaton(source).modulo(modulus), max_states=max_states)
    elif modulus != source.modulus:
        source = source.modulo(modulus)
    return getattr(source, f"{kind}_scheme")(max_states=max_states, progress=progress) if kind else source


def index_set_of(
    source: Source,
    modulus: int | None,
    prime: int | None,
    cap: int | None,
    equals: tuple[str, ...],
    max_states: int | None,
) -> ct.IndexSet:
    if isinstance(source, ct.IndexSet) and not equals and modulus is prime is cap is None:
        return source
    if isinstance(source, ct.Sequence | ct.Scheme) and equals and prime is cap is None:
        scheme = scheme_of(source, modulus, None, max_states)
        return scheme.where(_listed(equals), max_states=max_states, progress=shows_progress())
    automaton, targets = question_of(source, modulus, prime, cap, equals, max_states)
    return automaton.where(targets, max_states=max_states, progress=shows_progress())


def question_of(
    source: Source,
    modulus: int | None,
    prime: int | None,
    cap: int | None,
    equals: tuple[str, ...],
    max_states: int | None,
) -> tuple[ct.Automaton, list[object]]:
    """The automaton that --equals asks about, and the outputs that it names."""
    if not equals:
        raise click.UsageError("The option --equals is needed.")
    source = as_sequence(source)
    texts = _listed(equals)
    if prime is not None and cap is None and isinstance(source, ct.Sequence):
        cap = 1 + max(integer(text, "a valuation", least=0) for text in texts)
    automaton = automaton_of(source, modulus, prime, cap, "lsd", max_states)
    targets: list[object] = list(texts)
    if automaton.modulus is automaton.cap is None:
        by_name = {str(value): value for value in automaton.values()}
        for text in texts:
            if text not in by_name:  # it may have been meant modulo something, or above a cap
                raise ct.InputError(f"{shown(text)} is none of the file's outputs, {shown(', '.join(sorted(by_name)))}")
        targets = [by_name[text] for text in texts]
    return automaton, targets


def _listed(equals: tuple[str, ...]) -> list[str]:
    """--equals may be repeated, and each may hold several values."""
    return [text for listed in equals for text in listed.split(",")]
