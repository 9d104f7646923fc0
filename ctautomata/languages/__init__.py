"""Sets of indices as regular languages: their members, regular expressions and closed forms."""
