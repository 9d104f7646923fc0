"""Compute one of the tables of docs/performance.md.

python examples/records.py TABLE LIMIT

The larger ones need more than the default limits: set CTAUTOMATA_MAX_MEMORY=20 and CTAUTOMATA_MAX_WORK=1e13.
"""

import sys
import time

from measure import peak_mib
from sympy import primerange

import ctautomata as ct

MAX_STATES = 2 * 10**9
BEGAN = time.perf_counter()


def used():
    return f"({time.perf_counter() - BEGAN:.0f} s and {peak_mib()} MiB so far)"


def motzkin_squares(limit):
    """The primes below the limit whose square divides no Motzkin number."""
    results = ct.survey("motzkin", primerange(limit), power=2, progress=sys.stderr.isatty())
    print("no zero:", *(p for p, n in results.items() if n is None))
    print("undecided:", *(p for p, n in results.items() if isinstance(n, ct.Undecided)))
    print(used())


def missed_by_catalan(p, r):
    return p**r - ct.linear_scheme("catalan", p**r).nr_values(max_states=MAX_STATES)


def for_each_power(count):
    def table(limit):
        for r in range(1, limit + 1):
            print(f"r = {r}: {count(r)}   {used()}", flush=True)

    return table


TABLES = {
    "motzkin-squares": motzkin_squares,
    "catalan-2": for_each_power(lambda r: missed_by_catalan(2, r)),
    "catalan-3": for_each_power(lambda r: missed_by_catalan(3, r)),
    "motzkin-automata": for_each_power(lambda r: ct.residues("motzkin", 2**r, max_states=MAX_STATES).nr_states()),
    "motzkin-linear": for_each_power(lambda r: ct.linear_scheme("motzkin", 2**r).nr_states()),
    "motzkin-scaling": for_each_power(lambda r: ct.scaling_scheme("motzkin", 2**r, max_states=MAX_STATES).nr_states()),
}

if __name__ == "__main__":
    if len(sys.argv) != 3 or sys.argv[1] not in TABLES or not sys.argv[2].isdigit():
        sys.exit(f"{__doc__}\nTABLE is one of {', '.join(TABLES)}.")
    TABLES[sys.argv[1]](int(sys.argv[2]))
