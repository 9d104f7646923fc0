"""The kinds of sequences. Each lifts itself to a linear representation, and nothing downstream knows the kind."""
