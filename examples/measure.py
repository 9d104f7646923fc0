"""Time and peak memory of a call, in a process of its own so that nothing is cached or left over."""

import multiprocessing
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor

import ctautomata as ct


def measured(function, *arguments):
    """(result, seconds, peak MiB, MiB before the call). Importing is not timed."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(_run, function, arguments).result()


def _run(function, arguments):
    ct.residues("catalan", 2)
    before, began = peak_mib(), time.perf_counter()
    result = function(*arguments)
    return result, time.perf_counter() - began, peak_mib(), before


def peak_mib():
    """Of this process, or of the largest that it started."""
    peak = max(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return peak // (2**20 if sys.platform == "darwin" else 2**10)
