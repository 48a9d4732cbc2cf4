"""One entry of a matrix: a number, or a formula in single letters, typed plainly or in LaTeX."""

import math
import re
from collections.abc import Mapping
from fractions import Fraction
from itertools import pairwise

from ..errors import ModelError
from ..formulas import Formula
from ..formulas.formula import MAX_LENGTH, fault
from ..formulas.tokens import GREEK, Unreadable, spell_out, tokenize
from ..numerals import read_number

_LETTERS = {name: letter for letter, name in GREEK.items()}
_SYMBOL = re.compile(rf"({'|'.join(name for name in _LETTERS if name != 'pi')}|[A-Za-z])(\d*|_\w+)")
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_FRACTION = re.compile(r"\\[tdc]?frac\s*(?:\{([^{}]*)\}|([^\s{}\\]))\s*(?:\{([^{}]*)\}|([^\s{}\\]))")
_FROM_LATEX = [
    (r"\\(?:left|right|[bB]igg?[lr]?)(?![a-z])|\\[,;:!]|\$", ""),
    (r"\\le(?:q|qslant)?(?![a-z])", "≤"),
    (r"\\ge(?:q|qslant)?(?![a-z])", "≥"),
    (r"\\neq?(?![a-z])", "≠"),
    (r"\\[bp]?mod(?![a-z])", " mod "),
    (r"\\(?:cdot|times)(?![a-z])", "*"),
    (r"\\(?:mathrm|text|rm) ?\{([^{}]*)\}", r"\1"),
    (r"\\(min|max|exp|log|ln|sqrt)(?![a-z])", r" \1"),
    (r"\s*_\s*\{(\d+)\}|\s*_(\d+)", r"\1\2 "),
    (r"\s*_\s*\{(\w+)\}", r"_\1 "),
    (r"\^\s*\{([^{}]*)\}", r"^(\1)"),
]


def plain(text: str) -> str:
    r"""The text in the notation of `Formula`: \frac{\lambda_1}{2} is λ1/2, and 0,5μ is 0.5μ."""
    text = re.sub(
        r"\\(?:var)?([a-z]+)", lambda found: _LETTERS.get(found[1], found[0]), " ".join(text.split())
    )
    if not re.search(r"(?:min|max|if)\s*\(", text):
        text = re.sub(r"(?<=\d)(?:,|\{,\})(?=\d)", ".", text)
    for pattern, replacement in _FROM_LATEX:
        text = re.sub(pattern, replacement, text)
    while len(text) <= MAX_LENGTH and (found := _FRACTION.search(text)):
        top, bottom = (_enclosed(found[at] or found[at + 1] or "") for at in (1, 3))
        quotient = f"{top}/{bottom}" if found[0] == text.strip() else f"({top}/{bottom})"
        text = text.replace(found[0], quotient)
    return " ".join(text.split()).replace(" )", ")")


def _enclosed(text: str) -> str:
    """With brackets, unless it is one number or one name."""
    return text.strip() if re.fullmatch(r"[\d.]+|[^\W\d][\d₀-₉]*", text.strip()) else f"({text.strip()})"


def letters_in(text: str) -> list[str]:
    """The symbols in an entry, spelled out: letters and Greek names, each with an index or none."""
    if not re.search(r"[^\W\d]", text):
        return []
    try:
        tokens = tokenize(plain(text[: MAX_LENGTH + 1]))
    except Unreadable:
        return []
    names = [a.text for a, b in pairwise(tokens) if a.kind == "name" and (a.text, b.text) != ("e", "^")]
    return list(dict.fromkeys(filter(_SYMBOL.fullmatch, names)))


def entry_formula(text: str) -> Formula:
    """Its variables are its symbols."""
    names = letters_in(text)
    try:
        return Formula(
            plain(text[: MAX_LENGTH + 1]) if names else repr(read_number(text)), names, name="entry"
        )
    except ModelError:
        if names or not re.search(r"[-+*/^(\\]", text[1:]):
            raise
        return Formula(plain(text[: MAX_LENGTH + 1]), names, name="entry")


def entry_value(text: str, values: Mapping[str, float]) -> float:
    """The entry's value, given those of its symbols. 1 − p − q is 0, not −10⁻¹⁶, when p + q is 1."""
    formula, known = entry_formula(text), {spell_out(name): value for name, value in values.items()}
    if missing := [name for name in formula.variables if name not in known]:
        raise ModelError(f"“{shown(missing[0])}” has no value.")
    point = [known[name] for name in formula.variables]
    value = float(formula(*point))
    if not math.isfinite(value):
        place = ", ".join(f"{shown(name)} = {known[name]:g}" for name in formula.variables)
        raise ModelError(f"“{text.strip():.30}” {fault(abs(value), place)}")
    if 0 < abs(value) < 1e-9 and _exactly(formula, known) == 0:
        return 0.0
    return value


def shown(name: str) -> str:
    """A name as it is printed: mu1 is μ₁."""
    found = _SYMBOL.fullmatch(name)
    if not found:
        return name
    return _LETTERS.get(found[1], found[1]) + (
        found[2].translate(_SUBSCRIPTS) if found[2].isdigit() else found[2]
    )


def as_fraction(number: float) -> Fraction:
    """The number that was probably typed: 1/3 rather than 0.333…, and 0.1 rather than its binary neighbour."""
    simple = Fraction(number).limit_denominator(1000)
    return simple if float(simple) == number else Fraction(repr(float(number)))


def _exactly(formula: Formula, values: Mapping[str, float]) -> Fraction | None:
    """The value in fractions, if the formula is made of sums and products."""
    stack: list[Fraction] = []
    for what, arity in formula._steps:
        if isinstance(what, float) or what in values:
            stack.append(as_fraction(what if isinstance(what, float) else values[what]))
        elif what == "negative":
            stack[-1] = -stack[-1]
        elif arity == 2 and (what in ("+", "-", "*") or (what == "/" and stack[-1])):
            a, b = stack[-2:]
            stack[-2:] = [a / b if what == "/" else {"+": a + b, "-": a - b, "*": a * b}[what]]
        else:
            return None
    return stack[0]
