"""One question for many primes: in parallel, and resumable."""
