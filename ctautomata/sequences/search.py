"""Searching the catalogue by words or by first terms."""

import re

from ctautomata.arguments import integer
from ctautomata.errors import InputError
from ctautomata.sequences import names
from ctautomata.sequences.names import Entry
from ctautomata.sequences.reading import sequence

_MAX_SKIPPED = 3
_MAX_TERMS = 40
_FEW = 5


def search(query: str) -> list[Entry]:
    """The entries that hold every word of the query, or that start with its terms.

    Signs are ignored, and our first few terms may be skipped, since sources differ in both.

    >>> [entry.names[0] for entry in search("1, 2, 4, 9, 21")]
    ['motzkin']
    """
    if not re.fullmatch(r"[-−+\d\s,.…\[\]]*\d[\s,.…\]]*", query):
        return [entry for entry in names.entries() if all(names.mentions(entry, word) for word in query.split())]
    terms = [abs(integer(term, "a term")) for term in re.findall(r"[\d.]*\d", query)]
    if len(terms) > _MAX_TERMS:
        raise InputError(f"give at most {_MAX_TERMS} terms, not {len(terms):,}; the first ten tell the entries apart")
    return [entry for entry in names.entries() if _starts_with(entry, terms)]


def _starts_with(entry: Entry, terms: list[int]) -> bool:
    known = sequence(entry.oeis)
    # An OEIS entry that differs from ours may have a first term that we lack.
    candidates = [terms, terms[1:]] if entry.in_oeis and len(terms) > 3 else [terms]
    for count in sorted({min(_FEW, len(terms)), len(terms)}):  # a few terms rule out most entries cheaply
        ours = [abs(term) for term in known.terms(count + _MAX_SKIPPED)]
        starts = [wanted[:count] for wanted in candidates]
        if not any(ours[i : i + len(start)] == start for start in starts for i in range(_MAX_SKIPPED + 1)):
            return False
    return True
