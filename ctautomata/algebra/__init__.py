"""Laurent polynomials, and linear algebra over Z/p^r."""
