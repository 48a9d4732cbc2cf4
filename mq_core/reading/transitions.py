"""A chain given move by move: with arrows, or as a table of from, to and rate."""

import ast
import re

from ..errors import ModelError, TooLarge
from .cells import is_blank, is_number, is_word, value_of
from .layout import Layout, trimmed
from .mends import Mends
from .splitting import Grid, Rows
from .table import chosen_mark

MAX_STATES = 500
_LONGEST_LITERAL = 200_000

_ARROW = re.compile(r"(<-{1,3}>|<=>|[↔⟷⇄⇌]|[-−–—=]{1,3}>|[→⟶⇒⟹↦➔➜]|\\(?:to|rightarrow)\b|<-{1,3}|[←⟵])")
_RATE_ON_ARROW = re.compile(r"(.+?) ?-{1,2}[(\[ ]?([\d.][^\s()\[\]>]*?)[)\] ]?-{1,2}> ?(.+)")
_ENTRY = re.compile(r"[qQ]_? ?[(\[{]([^,]+),([^,]+)[)\]}] ?= ?(.+)")
_IN_WORDS = re.compile(r"(?i)^(?:from )?([^\s,;]+) to (?=\S+ \D*[\d./,]+$)")
_UNIT = re.compile(r"(?<=\d)(?: per | ?/ ?)[^\W\d]+$")
_RATE_AFTER = (
    re.compile(r"(.+?)[ ,]+\(?(?:(?:at|with) (?:a )?rate(?: of)?|rate|at)[ :=]+([^()]+)\)?"),
    re.compile(r"(.+?) ?[:=@] ?(.+)"),
    re.compile(r"(.+?) ?[(\[]([^()\[\]]+)[)\]]"),
    re.compile(r"(.+?)[,;]? (\S+)"),
    re.compile(r"(.+?)[,;](.+)"),
)
_HEADINGS = (
    re.compile(r"(?i)(?:from|source|src|origin|start|von|de|desde|i|x)(?![a-z])"),
    re.compile(r"(?i)(?:to|target|dst|dest|destination|end|nach|vers|à|hasta|j|y)(?![a-z])"),
    re.compile(
        r"(?i)(?:transition.)?(?:rate|intensity|weight|value|taux|tasa|q|q_?ij|q_?xy|λ|lambda)(?![a-z])"
    ),
)


def arrow_moves(text: str) -> Rows | None:
    """[from, to, rate] for each arrow, or None if the text is not a list of arrows."""
    lines = [" ".join(line.split()) for line in text.split("\n")]
    lines = [
        re.sub(r"^(?:[-*•]|\d+[.)]) (?!-?>)", "", line) for line in lines if line and line[0] not in "#%"
    ]
    if lines and all(_IN_WORDS.match(line) for line in lines):
        lines = [_IN_WORDS.sub(r"\1 -> ", line) for line in lines]
    if len(units := {unit and unit[0] for unit in map(_UNIT.search, lines)}) == 1 and None not in units:
        lines = [_UNIT.sub("", line) for line in lines]
    is_move = [bool(_ARROW.search(line) or _ENTRY.match(line)) for line in lines]
    if not any(is_move) or re.search(r"<- ?(?:t\(|matrix|[rc]bind|structure|[\d.]+ ?\*)", text):
        return None
    first = is_move.index(True)
    # An arrow may also stand in a title, or in the corner of a matrix as "from → to".
    if 2 * sum(is_move) <= len(lines) - first and not is_number(re.split(r"[ ,;:=]", lines[first])[-1]):
        return None
    if (
        len(lines) > first + 1
        and not re.search(r"\d", lines[first])
        and re.search(r"(?i)\bfrom\b", lines[first])
    ):
        first += 1
    parts = [part.strip(" ,;$") for line in lines[first:] for part in _several(line)]
    moves = [move for part in parts if part for move in _moves_in(part)]
    sources = {move[0] for move in moves}
    for source, target, rate in moves:
        if f"{target} {rate}" in sources:
            raise ModelError(f"The move from “{source:.30}” to “{target:.30} {rate}” has no rate.")
    return moves


def literal_moves(text: str) -> Rows | None:
    """Moves in Python: {from: {to: rate}}, {(from, to): rate}, or a list of triples with named states."""
    # Python warns of odd escapes, and of a number that runs into a word.
    is_odd = re.search(r"\\|\d\.?(?:and|else|for|i[fns]|or|not)", text)
    if (
        len(text) > _LONGEST_LITERAL
        or is_odd
        or not re.match(r"""\s*(?:\w+ ?= ?)?(?:\{|\[\s*\(['"])""", text)
    ):
        return None
    try:
        value = ast.literal_eval(re.sub(r"^\w+ ?= ?", "", text.strip()))
    except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError, OverflowError):
        return None
    if isinstance(value, dict) and all(isinstance(row, dict) for row in value.values()):
        value = [(source, target, rate) for source, row in value.items() for target, rate in row.items()]
    elif isinstance(value, dict) and all(isinstance(pair, tuple) for pair in value):
        value = [(*pair, rate) for pair, rate in value.items()]
    elif not (isinstance(value, list) and all(isinstance(row, tuple) for row in value)):
        return None
    return [list(map(str, move)) for move in value] if all(len(move) == 3 for move in value) else None


def _several(line: str) -> list[str]:
    if len(_ARROW.findall(line)) < 2 and line.count("=") < 2:
        return [line]
    return re.split(r"; ?" if ";" in line else r"(?<=[\d)]), (?=[^,]*(?:[>→⟶(]))", line)


def _moves_in(part: str) -> Rows:
    if len(part) < 300:
        part = part.replace(" / ", "/").removesuffix(".")
        if whole := _ENTRY.fullmatch(part) or _RATE_ON_ARROW.fullmatch(part):
            source, target, rate = whole.group(1, 2, 3) if whole.re is _ENTRY else whole.group(1, 3, 2)
            if whole.re is _ENTRY or not re.search(r"[ :=,]\S*\d$", target):
                return [[_name(source), _name(target), rate]]
        if len(pieces := _ARROW.split(part)) == 3:
            source, arrow, rest = pieces[0], pieces[1], pieces[2].strip(" ,;")
            found = (pattern.fullmatch(rest) for pattern in _RATE_AFTER)
            if (end := next((end for end in found if end and is_number(end[2])), None)) and _name(source):
                forth = [_name(source), _name(end[1]), end[2]]
                back = [forth[1], forth[0], forth[2]]
                is_both = arrow in "↔⟷⇄⇌" or (arrow[0], arrow[-1]) == ("<", ">")
                if is_both and re.search(r"[,:] ?[\d./]+$", forth[1]):
                    raise ModelError(f"“{part:.60}” has two rates. Write each direction on its own line.")
                return [forth, back] if is_both else [back] if arrow[0] in "<←⟵" else [forth]
    raise ModelError(f"“{part:.60}” is not a move with its rate. Write each one like “up -> down 0.5”.")


def _name(text: str) -> str:
    return text.strip(" ,;").strip("\"'“”")


def listed_moves(grid: Grid, mends: Mends) -> Rows | None:
    """[from, to, rate] for each row, or None if the cells are not such a table."""
    rows = trimmed(grid.rows)
    for at, header in enumerate(rows[:10]):
        places = [next((k for k, cell in enumerate(header) if name.match(cell)), -1) for name in _HEADINGS]
        if min(places) >= 0 and all(is_word(cell) for cell in header if cell) and len(header) < 9:
            if grid.spaced and len(header) > 3:
                continue
            # A printed data frame numbers its rows, under no heading.
            body = [row[grid.spaced and _is_numbered(row, header) :] for row in rows[at + 1 :]]
            return [_move(row, places, len(header), number) for number, row in enumerate(body, 1)]
    first = next((at for at, row in enumerate(rows) if len(row) == 3 and is_number(row[2])), None)
    if first is None:
        return None
    body = rows[first:]
    is_named = 2 * sum(len(row) > 1 and is_word(row[0]) and is_word(row[1]) for row in body) > len(body)
    if "list" in mends or (is_named and (len(body) > 1 or first < 2)):
        return [_move(row, [0, 1, 2], 3, number) for number, row in enumerate(body, 1)]
    return None


def _is_numbered(row: list[str], header: list[str]) -> bool:
    return len(row) == len(header) + 1 and row[0].isdigit()


def _move(row: list[str], places: list[int], width: int, number: int) -> list[str]:
    if len(row) > width or max(places) >= len(row) or not all(row[place] for place in places):
        shown = " ".join(row).strip()
        raise ModelError(f"Move {number}, “{shown:.60}”, should hold a state, another state and a rate.")
    return [row[place] for place in places]


def could_be_list(layout: Layout) -> bool:
    """Whether a bare table of numbers is also a list of moves between numbered states."""
    return not layout.row_labels and all(
        len(row) == 3 and row[0].isdigit() and row[1].isdigit() and row[0] != row[1] and not is_blank(row[2])
        for row in layout.cells
    )


def as_matrix(moves: Rows, mends: Mends) -> Layout:
    """States in order of first mention, or of size if they are all numbered."""
    names = list(dict.fromkeys(name for move in moves for name in move[:2]))
    if not names:
        raise ModelError("The list has a header but no moves.")
    if len(names) > MAX_STATES:
        raise TooLarge(f"This has {len(names):,} states; the limit is {MAX_STATES}.")
    if all(re.fullmatch(r"-?[0-9]{1,15}", name) for name in names):
        names.sort(key=int)
    index = {name: place for place, name in enumerate(names)}
    mark = chosen_mark((rate for _, _, rate in moves), mends)
    cells = [[""] * len(names) for _ in names]
    for source, target, rate in moves:
        move = f"The move from “{source:.30}” to “{target:.30}”"
        if not is_number(rate):
            raise ModelError(f"{move} has the rate “{rate:.30}”, which is not a number.")
        if earlier := cells[index[source]][index[target]]:
            if "add" not in mends:
                raise mends.ask(f"{move} is listed twice.", {"add": "Add the rates of repeated moves"})
            rate = f"{value_of(earlier, mark) + value_of(rate, mark):.17e}".replace(".", mark)
        cells[index[source]][index[target]] = rate
    return Layout(cells, tuple(names), tuple(names))
