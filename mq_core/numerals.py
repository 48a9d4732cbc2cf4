"""One number, as a person types it."""

import re
import unicodedata
from fractions import Fraction

from .errors import ModelError

_LONGEST = 100
_SIGNS = str.maketrans(dict.fromkeys("−–—‐‑‒", "-") | dict.fromkeys("⁄∕", "/"))
_SHORT_DECIMAL = re.compile(r"-?[0-9]{1,20}(?:\.[0-9]{1,20})?")
_DECIMAL = r"(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][-+]?[0-9]{1,4})?"
_NUMBER = re.compile(rf"([-+]?) ?(?:([0-9]+) (?=[0-9]+/[0-9]+$))?({_DECIMAL})(?: ?/ ?({_DECIMAL}))? ?(%?)")


def read_number(text: str) -> float:
    """Read 0.25, 0,25, 1/4, ¼, 1 1/4, 25% or 2.5e-1. A comma is always the decimal mark."""
    if _SHORT_DECIMAL.fullmatch(text):
        return float(text) + 0.0
    match = _NUMBER.fullmatch(_plain(text)) if len(text) <= _LONGEST else None
    if not match:
        found = f"“{text.strip():.30}” is not a number" if text.strip() else "A number is missing"
        raise ModelError(f"{found}. Write it like 0.25, 0,25, 1/4 or 25%.")
    sign, units, top, bottom, percent = match.groups()
    divisor = Fraction((bottom or "1").replace(",", ".")) * (100 if percent else 1)
    if divisor == 0:
        raise ModelError(f"“{text.strip()}” divides by zero.")
    try:
        size = float(int(units or 0) + Fraction(top.replace(",", ".")) / divisor)
    except OverflowError:
        raise ModelError(f"“{text.strip():.30}” is too large a number.") from None
    return -size if sign == "-" and size else size


def write_number(value: float) -> str:
    """The shortest text that `read_number` takes back to exactly `value`, such as 0.5 or 1/3."""
    decimal = repr(float(value) + 0.0).removesuffix(".0")
    if len(decimal) > 8 and abs(value) < 1e6:
        fraction = Fraction(value).limit_denominator(10_000)
        if float(fraction) == value:
            return str(fraction)
    return decimal


def _plain(text: str) -> str:
    if text.isascii():
        return " ".join(text.split())
    # Normalising alone would turn 1½ into 11/2 and 10² into 102.
    spaced = re.sub(r"(?<=[0-9])(?=[¼-¾⅐-⅞])", " ", text)
    marked = re.sub(r"[²³¹⁰-₉]", "^", spaced)
    return " ".join(unicodedata.normalize("NFKC", marked).translate(_SIGNS).split())
