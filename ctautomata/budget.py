"""What a job may use, and how it reports progress.

Every limit is a count and none is a time, so a job that fits on one machine fits on all.
"""

import copy
import math
import os
from collections.abc import Callable
from contextlib import AbstractContextManager

from ctautomata.arguments import integer
from ctautomata.errors import InputError, LimitError, shown
from ctautomata.progress import Progress, stage

MAX_STATES = 30_000_000
MAX_MEMORY_GIB = 2.0
MAX_WORK = 2e11

_GIB = 2**30
_SMALLER = "ask for a smaller modulus"


class Budget:
    """The limits of one call: states from its `max_states`, memory and work from the environment."""

    def __init__(self, max_states: int | str | None = None, progress: Progress = None) -> None:
        if not (progress is None or isinstance(progress, bool) or callable(progress)):
            raise InputError(f"progress must be True, False or a function (stage, done, total), not {shown(progress)}")
        self.max_states = MAX_STATES if max_states is None else integer(max_states, "max_states", least=1)
        self.max_memory = int(_setting("CTAUTOMATA_MAX_MEMORY", MAX_MEMORY_GIB) * _GIB)
        self.max_work = int(_setting("CTAUTOMATA_MAX_WORK", MAX_WORK))
        self.progress = progress

    def lowered(self, *, states: int | None = None, work: float | None = None) -> "Budget":
        """A smaller budget, for an attempt that is given up if it turns out to be expensive."""
        lower = copy.copy(self)
        lower.max_states = min(self.max_states, states or self.max_states)
        lower.max_work = min(self.max_work, int(work or self.max_work))
        return lower

    def check_states(self, count: int, what: str) -> None:
        limit = min(self.max_states, 2**31 - 2**24)  # tables hold 32-bit state numbers
        if count > limit:
            raise LimitError(
                f"{what} needs more than the limit of {limit:,} states (at least {_count(count)}); "
                f"raise max_states (--max-states), or {_SMALLER}"
            )

    def check_memory(self, size: int, what: str, advice: str = _SMALLER) -> None:
        if size > self.max_memory:
            need = f"{size / _GIB:.3g}" if size < 2**60 else _count(size // _GIB)
            raise LimitError(
                f"{what} needs more than the memory limit of {self.max_memory / _GIB:.3g} GiB (at least {need} GiB); "
                f"raise CTAUTOMATA_MAX_MEMORY (in GiB), or {advice}"
            )

    def check_work(self, operations: int, what: str, advice: str = _SMALLER) -> None:
        if operations > self.max_work:
            raise LimitError(
                f"{what} needs {_count(operations)} operations, and the work limit is {_count(self.max_work)}; "
                f"raise CTAUTOMATA_MAX_WORK, or {advice}"
            )

    def stage(self, name: str, total: int | None = None) -> AbstractContextManager[Callable[[int], None]]:
        """A context that gives a function to call with the amount done so far."""
        return stage(self.progress, name, total)


def _count(n: int) -> str:
    if n < 10**9:
        return f"{n:,}"
    exponent = int(math.log10(n))
    return f"{n / 10**exponent:.2g}·10^{exponent}" if exponent < 100 else f"10^{exponent}"


def _setting(name: str, default: float) -> float:
    text = os.environ.get(name)
    try:
        value = float(text) if text else default
    except ValueError:
        value = math.nan
    if not 0 < value < 1e100:
        raise InputError(f"{name} must be a positive number such as {default:g}, not {shown(text)}")
    return value
