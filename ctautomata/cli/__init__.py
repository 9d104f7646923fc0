"""The command line: argument parsing and printing, and no mathematics."""

from ctautomata.cli.program import main

__all__ = ["main"]
