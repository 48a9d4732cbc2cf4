"""Reading a tab's boxes in one unit of time, and saying how each was read."""

import contextlib
import functools
import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping

import mq_core as mq
from mq_ui import kit as ui
from mq_ui.text import num

UNIT = ui.Choice(
    "unit",
    "Unit of time",
    "auto",
    {"auto": "As in the first box that has one"}
    | {unit: unit + "s" for unit in mq.questions.UNITS if unit != "month"},
    help="Answers come in this unit, and so do numbers typed without one.",
    folded=True,
)
RATE_HELP = "Such as 10 per hour, 10/h, every 6 min, mean 30 s, 30*3 or 2λ."
_ENDLESS = ("∞", "inf", "infinite", "infinity", "unlimited")
# One letter is a unit where a unit may stand, and “a” is an article before a word.
_NOT_SYMBOLS = re.compile(
    r"(?:/|\bper|\bevery|\d|\s)\s*(?<![-+*^(] )[hsdym]\b(?!\s*[-+*/^(])|\ba(?= +[a-z]{2})"
)
_FREE_IN_QUESTIONS = re.compile(r"(?<![^\W\d_])(?<!['’])(?:[tuk]|(?<!\d)(?<!\d )(?<!\bin )s)(?![\w'’])")
_WORD = re.compile(r"[A-Za-z]+(?![A-Za-z]| *\()")
_LABEL = re.compile(
    r"(?:^|(?<=[,;]))\s*(1 ?/ ?)?(?:[A-Za-zα-ωµ]|lambda|mu|rate)(?:_\w+|[\d₀-₉ₙᵢₖq]*)(?:\([a-z]\))?\s*=(?!=)"
)
_SUFFIX = re.compile(r"(?is)(.+?)\s*((?:/|\bper\b|\ban?\b)\s*([a-z]+))\s*")


def symbols_control(names: Callable[[Mapping[str, str]], Iterable[str]], taken: str = "") -> ui.Symbols:
    """Sliders for the model's symbols and for s, t, u and k in a question, except the letters `taken`."""

    def every(texts: Mapping[str, str]) -> list[str]:
        found = [*names(texts), *_FREE_IN_QUESTIONS.findall(texts["questions"])]
        return [name for name in found if name not in set(taken)]

    return ui.Symbols("symbols", "Symbols", {}, every)


def letters_of(*texts: str) -> list[str]:
    """The symbols in boxes that may also hold units."""
    return [name for text in texts for name in ui.letters_in(_NOT_SYMBOLS.sub(" ", unlabelled(text)))]


def unlabelled(text: str) -> str:
    """Without the “λ =” that a sheet puts first, which a formula would take for a comparison."""
    return _LABEL.sub(lambda label: " mean " if label[1] else " ", " ".join(text.split())).strip()


def _plain(text: str) -> str:
    """A single figure, in which a comparison outside brackets can only be a slip."""
    text = re.sub(r" *(?:per|/) *(?:unit (?:of )?time|time unit)$", "", unlabelled(text))
    if re.search("[=<>≤≥]", re.sub(r"\(.*\)|^(?:mean|average)[a-z ]*=", "", text)):
        raise mq.ModelError(f"“{text:.30}” holds a comparison. Type the figure alone.")
    return text


def items_of(text: str) -> list[str]:
    """The items of a list such as `2, 3, min(n, 2)`. Spaces part plain numbers too."""
    if re.fullmatch(r"\s*[\[({][^][(){}]*[,;][^][(){}]*[\])}]\s*", text):
        text = text.strip()[1:-1]
    if re.fullmatch(r"\s*\d+,\d+(\s*[^\d,;][^,;]*)?", text):
        raise mq.ModelError(
            f"Is “{text.strip():.30}” one number or two? Write one number with no comma, and two as 2, 5."
        )
    if re.fullmatch(r"\s*[\d.]+(\s+[\d.]+)+\s*", text):
        return text.split()
    items, depth = [""], 0
    for sign in text:
        depth += (sign in "([{") - (sign in ")]}")
        if sign in ",;" and not depth:
            items.append("")
        else:
            items[-1] += sign
    return [item.strip() for item in items]


@functools.lru_cache(maxsize=256)
def unit_called(word: str) -> str | None:
    with contextlib.suppress(mq.ModelError):
        return mq.questions.read_rate(f"1 {word}", times_are_means=True).unit
    return None


class Boxes:
    """`unit` is the one chosen, or else the first that `texts` name. `readings` grows as boxes are read.

    `free` holds the letters that a question may look for, since the model's `texts` do not use them.
    """

    def __init__(self, v: ui.Values, *texts: str) -> None:
        letters = set(letters_of(*texts))
        # A question's s must not turn the seconds of a box into a symbol.
        self.symbols: dict[str, float] = {n: x for n, x in v.symbols.items() if n != "s" or n in letters}
        self.readings: dict[str, str] = {}
        self.extent = ""  # Such as “page”, for events that are spread over something other than time.
        self.rewritten: dict[str, str] = {}
        self._values = v
        self.free = {"t", "k"} - letters
        words = (word for text in texts for word in _WORD.findall(text) if word not in self.symbols)
        self.unit: str | None = (
            v.unit if v.unit != "auto" else next(filter(None, map(unit_called, words)), None)
        )

    @property
    def per(self) -> str:
        return f"per {self.unit or self.extent or 'unit of time'}"

    @contextlib.contextmanager
    def reading(self, key: str, name: str) -> Iterator[str]:
        """The box's text. An error raised meanwhile names the box."""
        with named(name):
            yield unlabelled(self.rewritten.get(key, getattr(self._values, key)))

    def rate(self, key: str, name: str, *, times_are_means: bool = False) -> float:
        with self.reading(key, name) as text:
            value, self.readings[key], _ = self.read_rate(text, times_are_means)
        return value

    def time(self, key: str, name: str) -> float | None:
        with self.reading(key, name) as text:
            if not text:
                return None
            value, self.readings[key], _ = self.read_time(text)
        return value

    def count(self, key: str, name: str, least: int = 1) -> int | None:
        """None for a box that is empty or says ∞."""
        with self.reading(key, name) as text:
            return self.read_count(text, least) if text else None

    def read_rate(self, text: str, times_are_means: bool = False) -> mq.questions.Reading:
        return mq.questions.read_rate(_plain(text), self.unit, self.symbols, times_are_means=times_are_means)

    def read_time(self, text: str) -> mq.questions.Reading:
        return mq.questions.read_time(_plain(text), self.unit, self.symbols)

    def read_number(self, text: str) -> float:
        text = _plain(text)
        with contextlib.suppress(mq.ModelError):
            return mq.read_number(text)
        if not math.isfinite(value := float(mq.Formula(text, (), self.symbols, "number")())):
            raise mq.ModelError(f"“{text:.30}” is not a finite number.")
        return value

    def read_count(self, text: str, least: int = 1) -> int | None:
        if text.strip().lower() in _ENDLESS:
            return None
        text = re.sub(
            r"^([\d,]+) +(?:lines|circuits|trunks|servers?|places|customers|machines|steps)$",
            r"\1",
            text.strip(),
        )
        if re.fullmatch(r"\d{1,3}(,\d{3})+", text.strip()):
            text = text.replace(",", "")
        if not ((value := self.read_number(text)).is_integer() and value >= least):
            raise mq.ModelError(f"Type a whole number from {least} up, not {num(value, 6)}.")
        return int(value)

    def without_unit(self, text: str) -> tuple[str, str]:
        """A list or a formula, and the “per hour” that follows the whole of it."""
        found = _SUFFIX.fullmatch(text)
        if found and found[3] not in self.symbols and unit_called(found[3]):
            return found[1], f" {found[2]}"
        return text, ""

    def read_rates(self, text: str, times_are_means: bool = False) -> list[float]:
        """A unit after the last item serves all those that have none."""
        body, per = self.without_unit(text)
        rates = []
        for number, item in enumerate(items_of(body), 1):
            with named(f"Item {number}"):
                has_own = any(map(unit_called, set(_WORD.findall(item)) - set(self.symbols)))
                rates.append(self.read_rate(item if has_own else item + per, times_are_means).value)
        return rates


@contextlib.contextmanager
def named(place: str) -> Iterator[None]:
    try:
        yield
    except mq.ModelError as error:
        raise mq.ModelError(str(error) if str(error).startswith(place) else f"{place}: {error}") from None
