"""Sliders that come and go with the symbols typed in a lesson's other controls."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from mq_core import Formula, ModelError, read_number
from mq_core.formulas.tokens import GREEK, spell_out
from mq_core.symbols import shown as symbol_label

from .basic import Control, Values
from .chain_editor import ChainEditor
from .table_editor import Table, read_rows, write_rows

MOST_SYMBOLS = 12
_NUMBER_OR_NAME = re.compile(
    r"\d[\d.]*(?:[eE][-+]?\d+)?|([A-Za-z][A-Za-z0-9_₀-₉]*|[α-ωµϕϵ](?:_[A-Za-z0-9]+|[0-9₀-₉]*))"
)
_SYMBOL = re.compile(rf"({'|'.join(GREEK.values())}|[A-Za-z])(_[A-Za-z0-9]+|[0-9]*)")
_COUNTS = frozenset("cijkmnKMN")


def letters_in(text: str) -> list[str]:
    """The names in `text` that look like symbols, spelt out: one letter, Latin or Greek, with any index."""
    names = (spell_out(name) for name in _NUMBER_OR_NAME.findall(text))
    return list(dict.fromkeys(name for name in names if _SYMBOL.fullmatch(name) and name not in ("e", "pi")))


@dataclass(frozen=True)
class Symbols(Control):
    """Its value maps each symbol to a number. `names` finds the symbols in the texts of all the controls.

    A new symbol starts at 1, at ½ if it is a p or a q, and at ¼ if it is taken from 1.
    Defaults and presets are mappings too.
    """

    names: Callable[[Mapping[str, str]], Sequence[str]]

    def write(self, value: Any) -> str:
        return value if isinstance(value, str) else write_rows((spell_out(k), x) for k, x in value.items())

    def read(self, text: str) -> dict[str, float]:
        values = {}
        for name, typed in _pairs(text).items():
            try:
                values[name] = read_number(typed)
            except ModelError as error:
                raise ModelError(f"{symbol_label(name)}: {error}") from None
        if len(values) > MOST_SYMBOLS:
            raise ModelError(f"There are more than {MOST_SYMBOLS} symbols. Write numbers for some of them.")
        Formula("0", (), values)
        return values

    def follow(self, text: str, texts: Mapping[str, str]) -> str:
        used = list(dict.fromkeys(map(spell_out, self.names(texts))))[: MOST_SYMBOLS + 1]
        kept = {name: typed for name, typed in _pairs(text).items() if name in used}
        return self.write(kept | {name: _first_value(name, texts) for name in used if name not in kept})

    def edit(self, text: str, change: Any) -> str:
        return write_rows(change)

    def describe(self, text: str, values: Values) -> dict[str, Any]:
        rows = [
            {"name": name, "label": symbol_label(name), "text": typed}
            | {"whole": name in _COUNTS and typed.isdigit(), "chance": _is_chance(name)}
            for name, typed in _pairs(text).items()
        ]
        return {"kind": "symbols", "symbols": rows}


def with_symbols(controls: Sequence[Control]) -> Sequence[Control]:
    """Wherever a chain is edited, the symbols in it and in the tables beside it get sliders."""
    editors = [control for control in controls if isinstance(control, ChainEditor)]
    if not editors or any(isinstance(control, Symbols) for control in controls):
        return controls
    tables = [control for control in controls if isinstance(control, Table | ChainEditor)]

    def names(texts: Mapping[str, str]) -> list[str]:
        return [name for table in tables for name in table.letters(texts[table.key])]

    def is_needed(values: Values) -> bool:
        return any(not table.when or table.when(values) for table in tables)

    return (Symbols("symbols", "Symbols", {}, names, when=is_needed, shared=editors[0].shared), *controls)


def _first_value(name: str, texts: Mapping[str, str]) -> str:
    """Small enough for 1 − α − β to be a chance."""
    taken = (
        found for text in texts.values() for found in re.findall(r"(?<![\w.])1 ?[-−–]([^,;)\n]{1,40})", text)
    )
    return "0.25" if any(name in letters_in(part) for part in taken) else "0.5" if _is_chance(name) else "1"


def _is_chance(name: str) -> bool:
    return bool(re.fullmatch(r"[pq](_\w+|\d*)", name))


def _pairs(text: str) -> dict[str, str]:
    return {spell_out(row[0].strip()): ",".join(row[1:]) for row in read_rows(text) if row[0].strip()}
