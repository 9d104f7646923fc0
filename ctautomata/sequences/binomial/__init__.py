"""Binomial sums over k = 0..n, and products of binomials in n alone."""

from ctautomata.sequences.binomial.sums import binomial_product, binomial_sum

__all__ = ["binomial_product", "binomial_sum"]
