import operator
import random
from fractions import Fraction
from itertools import takewhile

import pytest
from automata.fa.dfa import DFA

import ctautomata as ct
from tests.support import random_automaton, seeds

BOUND = 3000


def random_set(rng, base=None):
    automaton, term = random_automaton(rng, base)
    return automaton.where(1), {n for n in range(BOUND) if term(n)}


def below(indices, bound=BOUND):
    return set(takewhile(lambda n: n < bound, indices))


@pytest.mark.parametrize("seed", seeds(60))
def test_operations_agree_with_python_sets(seed):
    rng = random.Random(seed)
    I, i = random_set(rng)
    J, j = random_set(rng, I.base)
    assert I.first(len(i)) == sorted(i)
    assert {n for n in range(-3, 200) if n in I} == {n for n in i if n < 200}
    for operation in operator.or_, operator.and_, operator.sub, operator.xor:
        assert below(operation(I, J)) == operation(i, j)
    assert below(~I) == set(range(BOUND)) - i
    assert (I == J, I <= J, I >= J, I < J, I.is_empty(), bool(I)) == (i == j, i <= j, i >= j, i < j, not i, bool(i))
    assert I.is_finite() == (I.count_below(10**40) == I.count_below(10**80))
    for bound in 0, 1, I.base**3, rng.randrange(BOUND):
        assert I.count_below(bound) == sum(n < bound for n in i)
    a, b = rng.randint(1, 12), rng.randint(-40, 40)
    assert below(I.image(a, b), 2000) == {a * n + b for n in i if 0 <= a * n + b < 2000}


@pytest.mark.parametrize("order", ["lsd", "msd"])
@pytest.mark.parametrize("seed", range(25))
def test_dfas_are_minimal_and_come_back(seed, order):
    I, i = random_set(random.Random(seed))
    dfa = I.to_dfa(order=order)
    assert isinstance(dfa, DFA)
    assert len(dfa.minify().states) == len(dfa.states)
    for n in range(100):
        word = ct.digit_word(n, base=I.base, order=order)
        assert dfa.accepts_input(word) == dfa.accepts_input(word + "00" if order == "lsd" else "00" + word) == (n in i)
    assert ct.IndexSet.from_dfa(dfa.to_partial(), base=I.base, order=order) == I


def test_a_dfa_works_without_being_named():
    A = ct.residues("motzkin", 8)
    assert A.to_dfa(0).isempty()
    assert not A.to_dfa(1).isfinite()
    assert A.to_dfa(4).minimum_word_length() == 2
    assert A.to_dfa(4).maximum_word_length() is None
    assert A.to_dfa(0).cardinality() == 0
    assert (A.to_dfa(1) & A.to_dfa(2)).copy().isempty()


def test_outside_languages_are_closed_under_padding():
    assert ct.IndexSet.from_regex("(0|1)*0", base=2, order="msd").first(3) == [0, 2, 4]
    assert list(ct.IndexSet.from_regex("01|110", base=2, order="msd")) == [6]
    assert list(ct.IndexSet.from_regex("01|110", base=2, order="lsd")) == [2]
    only_ones = DFA(
        states={"a"}, input_symbols={"1"}, transitions={"a": {"1": "a"}}, initial_state="a", final_states={"a"}
    )
    assert ct.IndexSet.from_dfa(only_ones, base=3).first(4) == [0, 1, 4, 13]
    with pytest.raises(ct.InputError, match='symbol "2" is no digit in base 2'):
        ct.IndexSet.from_dfa(ct.residues("catalan", 3).to_dfa(1), base=2)


def test_far_members():
    odd_catalan = ct.residues("catalan", 2).where(1)
    assert odd_catalan.first(300) == [2**j - 1 for j in range(300)]
    assert odd_catalan.count_below(10**100) == 333
    assert list(ct.IndexSet.from_regex("0*", base=7).image(1, 10**50)) == [10**50]
    assert ct.IndexSet.from_regex("1|01", base=2).first(10**30) == [1, 2]


@pytest.mark.parametrize(
    ("p", "density"),
    [(2, "1/3"), (5, "1/10"), (11, "1/55"), (13, "1/78"), (23, "1/253"), (29, "22/3045"), (31, "1/465"), (37, "1/666"),
     (3, 1), (7, 1), (17, 1), (19, 1)],
)  # fmt: skip
def test_published_densities(p, density):
    assert ct.residues("motzkin", p).where(0).density() == Fraction(density)


@pytest.mark.parametrize(
    ("regex", "base", "density"),
    [("1[012]*", 3, None), ("1[01]([01][01])*", 2, None), ("10([01]*0)?|11[01]*1|1|11", 2, Fraction(1, 2))],
)
def test_the_limit_along_powers_of_the_base_is_not_enough(regex, base, density):
    assert ct.IndexSet.from_regex(regex, base=base, order="msd").density() == density


@pytest.mark.parametrize("seed", seeds(80))
def test_densities_agree_with_far_counts(seed):
    rng = random.Random(seed)
    I = random_automaton(rng, states=4)[0].where(1)
    bounds = [rng.randint(1, I.base**3) * I.base**length for length in range(150, 162)]
    frequencies = [Fraction(I.count_below(bound), bound) for bound in bounds]
    if I.density() is None:
        assert max(frequencies) - min(frequencies) > 1e-4
    else:
        assert max(abs(frequency - I.density()) for frequency in frequencies) < 1e-5


def test_motzkin_numbers_prime_to_3():
    S = ct.IndexSet.from_regex("[01]*", base=3)
    assert ct.valuations("motzkin", 3, 1).where(0) == S.image(3, 0) | S.image(3, -1) | S.image(3, -2)
