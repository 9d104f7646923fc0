"""High powers of P by FLINT's fast multiplication, with all variables packed into one (Kronecker substitution).

This serves one term modulo a large prime, where only the few digits of its index need a matrix.
"""

import math
from collections.abc import Callable, Collection, Iterator
from functools import partial
from itertools import accumulate
from operator import mul
from typing import Any

import numpy as np
from flint import fmpz_mod_poly_ctx, fmpz_poly, nmod_poly

from ctautomata.algebra.laurent import Terms
from ctautomata.algebra.ring import Ring
from ctautomata.arrays import Array
from ctautomata.budget import Budget
from ctautomata.errors import shown
from ctautomata.sequences.lift.box import Box, Levels, Product

# For each machine word of a product: FLINT's transforms need room, and it aborts where they find none.
_BYTES = 80
_WORK = 200

Polynomial = Any


class Packing:
    """Sends x^u to a power of one variable, without collisions up to the exponents of P^degree."""

    def __init__(self, box: Box, degree: int, polynomial: Callable[[list[int]], Polynomial]) -> None:
        self.box, self.polynomial = box, polynomial
        self.strides = np.array([1, *accumulate(box.shape(max(1, degree))[:-1], mul)])

    def pack(self, terms: Terms, stretch: int = 1) -> Polynomial:
        """The terms at x^stretch, with the box's corner moved to 0."""
        places = {stretch * int((u - self.box.low) @ self.strides): c for u, c in terms.items()}
        packed = self.polynomial([])
        for place in sorted(places, reverse=True):
            packed[place] = places[place]
        return packed


def polynomials_modulo(modulus: int) -> Callable[[list[int]], Polynomial]:
    return (lambda coefficients: nmod_poly(coefficients, modulus)) if modulus < 2**62 else fmpz_mod_poly_ctx(modulus)


def packed_cost(length: int, modulus: int) -> tuple[int, int]:
    """The memory and the work of one product of this length."""
    words = length * (1 + modulus.bit_length() // 32)
    return _BYTES * words, _WORK * words


def packed_constant_term(P: Terms, Q: Terms, variables: int, n: int, modulus: int, budget: Budget) -> int:
    """ct[P^n Q] modulo any modulus, from the one power P^n."""
    box = Box(P, variables)
    what, advice = f"expanding P^n for n = {shown(n)}", "ask for a smaller index or a modulus with smaller primes"
    exact_bits = 1 + n * sum(map(abs, P.values())).bit_length()
    words = box.volume(max(1, n)) * (1 + min(exact_bits, modulus.bit_length()) // 32)
    budget.check_memory(_BYTES * words, what, advice)
    budget.check_work(2 * _WORK * words * (1 if box.width.any() else n.bit_length()), what, advice)
    if not box.width.any():
        return pow(sum(P.values()), n, modulus) * Q.get((0,) * variables, 0) % modulus
    packing = Packing(box, n, fmpz_poly if exact_bits < modulus.bit_length() else polynomials_modulo(modulus))
    power = packing.pack(P) ** n
    total = 0
    for u, c in Q.items():
        at = -n * box.low - u
        if ((at >= 0) & (at <= n * box.width)).all():
            total += c * int(power[int(at @ packing.strides)])
    return total % modulus


class PackedPowers:
    """The products (P + p w)^k · H^m, each as the list of its coefficients of 1, w, ..., w^(r-1)."""

    def __init__(self, P: Terms, box: Box, ring: Ring, digits: Collection[int] | None) -> None:
        self._P, self._box, self._ring = P, box, ring
        self.digits = range(ring.p) if digits is None else sorted(digits)
        self._degree = ring.p * (ring.r - 1) + self.digits[-1]
        words = box.volume(max(1, self._degree)) * (1 + ring.modulus.bit_length() // 32)
        self.memory = (_BYTES + 30 * (ring.r - 1)) * words
        self.work = (ring.p if digits is None else len(digits)) * (ring.r + 1) * ring.r**2 * (_WORK * words + 50_000)

    def levels(self) -> Levels:
        """For each m, the products for each digit k."""
        p, r = self._ring.p, self._ring.r
        packing = Packing(self._box, self._degree, polynomials_modulo(self._ring.modulus))
        power_of_H = [packing.polynomial([1])]
        yield self._level(packing, 0, power_of_H)
        if r > 1:
            difference = self._lifted_power(packing, p)
            difference[0] -= packing.pack(self._P, p)
            H = [packing.polynomial([int(c) // p for c in layer.coeffs()]) for layer in difference]
            for m in range(1, r):
                power_of_H = self._times(power_of_H, H)
                yield self._level(packing, m, power_of_H)

    def _level(self, packing: Packing, m: int, F: list[Polynomial]) -> Iterator[Product]:
        for previous, k in zip([0, *self.digits], self.digits, strict=False):
            F = self._times(F, self._lifted_power(packing, k - previous))
            yield self._ring.p * m + k, partial(_coefficients, F, packing.strides)

    def _lifted_power(self, packing: Packing, k: int) -> list[Polynomial]:
        """(P + p w)^k, by the binomial theorem."""
        P, pw = packing.pack(self._P), packing.pack({(0,) * len(packing.strides): self._ring.p})
        top = min(k, self._ring.r - 1)
        powers = list(accumulate([P] * top, mul, initial=P ** (k - top)))
        return [math.comb(k, j) * pw**j * powers[top - j] for j in range(top + 1)]

    def _times(self, F: list[Polynomial], G: list[Polynomial]) -> list[Polynomial]:
        layers = min(len(F) + len(G) - 1, self._ring.r)
        return [sum(F[i] * G[j - i] for i in range(len(F)) if 0 <= j - i < len(G)) for j in range(layers)]


def _coefficients(F: list[Polynomial], strides: Array, layers: Array, exponents: Array) -> Array:
    places = zip(layers.tolist(), (exponents @ strides).tolist(), strict=True)
    return np.array([int(F[j][place]) if j < len(F) else 0 for j, place in places], object)
