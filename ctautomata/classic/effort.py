"""The running cost of a classic computation, held against a budget."""

from ctautomata.budget import Budget

# What one pass of a Python loop and one NumPy call cost, in the budget's operations on array entries.
LOOP = 1000
CALL = 5000

_ADVICE = "ask for a smaller modulus"


class Effort:
    """Work is counted before it is done, so that a job that is out of reach stops early."""

    def __init__(self, budget: Budget, what: str) -> None:
        self.budget, self.what = budget, what
        self._spent = 0

    def foresee(self, work: int) -> None:
        """Give up now if this much more work, which is spent later, would pass the limit."""
        self.budget.check_work(self._spent + work, self.what, _ADVICE)

    def spend(self, work: int) -> None:
        self.foresee(work)
        self._spent += work

    def hold(self, size: int) -> None:
        self.budget.check_memory(size, self.what, _ADVICE)

    def count_states(self, count: int) -> None:
        self.budget.check_states(count, self.what)
