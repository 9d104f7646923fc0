"""Congruence schemes and automata for combinatorial sequences modulo prime powers.

>>> import ctautomata as ct
>>> ct.classify("motzkin", 2)
<Classification: ν₂(M(n)) is 0, 1 or 2>

The names in `__all__` are the public interface. The modules that define them are private.
"""

from ctautomata.analysis.classification import Classification, classify
from ctautomata.analysis.one_term import term
from ctautomata.analysis.questions import first_difference, first_index, period, residues, valuations
from ctautomata.arguments import digit_word
from ctautomata.dfao.automaton import Automaton
from ctautomata.errors import Error, InputError, LimitError
from ctautomata.files.formats import load, save
from ctautomata.languages.family import Family
from ctautomata.languages.index_set import IndexSet
from ctautomata.schemes.builders import automatic_scheme, linear_scheme, scaling_scheme
from ctautomata.schemes.scheme import Scheme
from ctautomata.sequences.algebraic import Algebraic
from ctautomata.sequences.base import Sequence
from ctautomata.sequences.constant_term import ConstantTerm
from ctautomata.sequences.diagonal import Diagonal
from ctautomata.sequences.reading import catalogue, sequence
from ctautomata.surveys.journal import Undecided
from ctautomata.surveys.run import survey

__version__ = "0.1.0"

__all__ = [
    "Algebraic",
    "Automaton",
    "Classification",
    "ConstantTerm",
    "Diagonal",
    "Error",
    "Family",
    "IndexSet",
    "InputError",
    "LimitError",
    "Scheme",
    "Sequence",
    "Undecided",
    "automatic_scheme",
    "catalogue",
    "classify",
    "digit_word",
    "first_difference",
    "first_index",
    "linear_scheme",
    "load",
    "period",
    "residues",
    "save",
    "scaling_scheme",
    "sequence",
    "survey",
    "term",
    "valuations",
]
