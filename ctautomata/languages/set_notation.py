"""A set of indices in symbols, from facts that are known already."""

from ctautomata.digits import decimal
from ctautomata.languages.family import Family

MAX_FAMILIES_SHOWN = 12
_MEMBERS_WIDTH = 70


def members_text(members: list[int], count: int, dots: str = "…") -> str:
    """Up to `count` of the first members, as fit on a line, with dots only if there are more."""
    texts = []
    for member in members[:count]:
        texts.append(decimal(member))
        if sum(map(len, texts)) + 2 * len(texts) > _MEMBERS_WIDTH:
            break
    return ", ".join(texts + [dots] * (len(members) > len(texts)))


def membership(family: Family, *, latex: bool = False) -> str:
    """That n is in the family."""
    if _is_ray(family):
        return "n " + (r"\ge " if latex else "≥ ") + decimal(family(0))
    return f"n = {family.to_latex() if latex else family}"


def parameters_of(families: list[Family]) -> list[str]:
    """The letters that `membership` uses."""
    return sorted({name for family in families if not _is_ray(family) for name in family._names()})


def _is_ray(family: Family) -> bool:
    return family._step == 1 and not family._lengths


def families_latex(families: list[Family]) -> str:
    names = sorted({name for family in families for name in family._names()})
    formulas = r",\ ".join(family.to_latex() for family in families)
    ranges = rf" \;:\; {', '.join(names)} \ge 0" if names else ""
    return rf"\left\{{\, {formulas}{ranges} \,\right\}}" if families else r"\emptyset"
