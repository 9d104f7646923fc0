"""Any text as LaTeX that prints it, under pdflatex with no package."""

import re
import unicodedata

from ctautomata.syntax.tokens import GREEK

_MATH = {
    "≥": r"\geq", "≤": r"\leq", "≠": r"\neq", "≡": r"\equiv", "×": r"\times", "·": r"\cdot", "±": r"\pm", "−": "-",
    "∞": r"\infty", "∅": r"\emptyset", "∈": r"\in", "→": r"\to", "…": r"\ldots", "π": r"\pi",
    "<": "<", ">": ">", "|": "|",
    **{letter: rf"\{name}" for name, letter in GREEK.items()},
    **{c: rf"\{unicodedata.name(c).split()[-1].title().replace('Lamda', 'Lambda')}" for c in "ΓΔΘΛΞΠΣΦΨΩ"},
    **{c: f"{{}}_{i}" for i, c in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    **{c: f"{{}}^{i}" for i, c in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
}  # fmt: skip
_SPELLINGS = {
    **{c: f"${{{command}}}$" for c, command in _MATH.items()},
    **{c: rf"\{c}" for c in "#$%&_{}"},
    **{c: f"{{{c}}}" for c in "`'"},  # which would form ligatures
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    '"': r"\texttt{\char34}",
    "–": "--",
    "\0": "{}",
}
_ACCENTED = "ÀÁÂÃÄÅÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåçèéêëìíîïñòóôõöøùúûüýÿŁłŐőŠšŽžČč"


def tex_text(text: str) -> str:
    """
    >>> print(tex_text("a_b & 50%"))
    a\\_b \\& 50\\%
    """
    text = re.sub("(?<=[-–])(?=[-–])", "\0", text)  # two would join to a longer dash
    # A character that the standard fonts lack shows as its code point, where it would stop the compilation.
    return "".join(_SPELLINGS.get(c, c if c.isascii() or c in _ACCENTED else f"[U+{ord(c):04X}]") for c in text)
