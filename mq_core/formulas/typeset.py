"""LaTeX for a parsed formula. It is built from the program, so nothing typed passes through."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from .parser import ATOM, BINDING, COMPARISON, NOT, POWER, PRODUCT, SIGN, SUM, Step
from .tokens import GREEK

_SIGNS = {"<=": r"\le ", ">=": r"\ge ", "==": "=", "!=": r"\ne ", "%": r"\bmod "} | {
    "and": r"\text{ and }",
    "or": r"\text{ or }",
}
_ENCLOSING = {
    "abs": r"\left|%s\right|",
    "sqrt": r"\sqrt{%s}",
    "floor": r"\left\lfloor %s\right\rfloor ",
    "ceil": r"\left\lceil %s\right\rceil ",
}
_OPERATORS = {"log2": r"\log_2", "log10": r"\log_{10}", "atan": r"\arctan"} | {
    name: "\\" + name for name in ("exp", "log", "ln", "sin", "cos", "tan", "tanh", "min", "max")
}


class _Piece(NamedTuple):
    text: str
    binding: int

    def within(self, binding: int) -> str:
        return self.text if self.binding >= binding else rf"\left({self.text}\right)"


def typeset(steps: Sequence[Step]) -> str:
    stack: list[_Piece] = []
    for what, arity in steps:
        if isinstance(what, float):
            stack.append(_number(what))
        elif arity == 0:
            stack.append(_Piece(_name(what), ATOM))
        else:
            stack[-arity:] = [_apply(what, *stack[-arity:])]
    return stack[0].text.strip()


def _number(value: float) -> _Piece:
    digits, _, power = f"{value:.12g}".partition("e")
    if not power:
        return _Piece(digits, ATOM)
    scale = f"10^{{{int(power)}}}"
    return _Piece(scale, POWER) if digits == "1" else _Piece(rf"{digits}\cdot {scale}", PRODUCT)


def _name(name: str) -> str:
    stem, index = re.findall(r"([A-Za-z]+)(.*)", name)[0]
    letter = f"\\{stem} " if stem in GREEK.values() else stem if len(stem) == 1 else rf"\mathrm{{{stem}}}"
    return f"{letter.strip()}_{{{index.strip('_').replace('_', ',')}}}" if index else letter


def _apply(name: str, *pieces: _Piece) -> _Piece:
    first, last = pieces[0], pieces[-1]
    if name == "/":
        return _Piece(rf"\frac{{{first.text}}}{{{last.text}}}", POWER)
    if name == "^":
        return _Piece(f"{first.within(ATOM)}^{{{last.text}}}", POWER)
    if name == "*":
        right = last.within(SIGN + 1)
        gap = r"\cdot " if right[0].isdigit() or right.startswith(r"\frac") else r"\,"
        return _Piece(first.within(PRODUCT) + gap + right, PRODUCT)
    if name == "%":
        return _Piece(first.within(POWER) + _SIGNS[name] + last.within(POWER), COMPARISON)
    if name in BINDING:
        binding = BINDING[name]
        left = first.within(SUM if binding == COMPARISON else binding)
        right = (
            rf"\left({last.text}\right)"
            if last.text[0] == "-" and binding == SUM
            else last.within(binding + 1)
        )
        return _Piece(left + _SIGNS.get(name, name) + right, binding)
    if name == "negative":
        return _Piece("-" + first.within(POWER if first.text[0] == "-" else PRODUCT), SIGN)
    if name == "not":
        return _Piece(r"\text{not }" + first.within(ATOM), NOT)
    if name == "factorial":
        return _Piece(first.within(ATOM) + "!", POWER)
    if name in _ENCLOSING:
        return _Piece(_ENCLOSING[name] % first.text, ATOM)
    operator = _OPERATORS.get(name, rf"\operatorname{{{name}}}")
    return _Piece(rf"{operator}\mathopen{{}}\left({','.join(piece.text for piece in pieces)}\right)", POWER)
