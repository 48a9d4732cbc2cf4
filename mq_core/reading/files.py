"""From a file's bytes to text or to a workbook's cells. The log reader shares this."""

import codecs
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import IO, Any, AnyStr

from ..errors import ModelError, TooLarge

Sheets = dict[str, list[tuple[Any, ...]]]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old (.xls) or password-protected workbook",
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"\x1f\x8b": "a compressed file",
    b"{\\rtf": "a rich-text document",
}
_SAVE_AGAIN = "Save the table as CSV or xlsx, or paste its cells."
DAMAGED = f"This workbook is damaged. {_SAVE_AGAIN}"
_PIECE = 100_000  # A pattern run over a whole large file would hold up every other thread.
_LINE_END = re.compile("(?<!\r)\r+\n|[\r\x0b\x0c\x85\u2028\u2029]")
_SPACE = re.compile("[\xa0\u2000-\u200a\u202f\u205f\u3000]")
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u202a-\u202e\u2060\xad\x1a]")
_NOT_TEXT = re.compile("[\x00-\x08\ud800-\udfff]")
_CONTROLS = re.compile("[\x00-\x08\x0b-\x1a]")
_FILLED_CELL = re.compile(rb"""r=(?<=\sr=)["']([A-Z]{1,9})(\d{1,12})["'][^>/]*>""")


def checked_source(source: Any, most_bytes: int) -> str | bytes:
    if not isinstance(source, str | bytes | bytearray | memoryview):
        raise ModelError(f"Give text, or the bytes of a file; this is of type {type(source).__name__}.")
    _check_size(len(source), most_bytes, "This is")
    return source if isinstance(source, str) else bytes(source)


def is_workbook(source: str | bytes) -> bool:
    return isinstance(source, bytes) and source.startswith(b"PK\x03\x04")


def plain_text(source: str | bytes) -> str:
    """Text with one kind of line end and one kind of space."""
    return "".join(plain_pieces(source))


def plain_pieces(source: str | bytes) -> Iterator[str]:
    """`plain_text` a piece at a time, so that a large file is never copied whole."""
    held: list[str] = []
    for piece in _sliced(source) if isinstance(source, str) else _decoded(source):
        # A line end may go on in the next piece, and padding is allowed only at the very end.
        body = piece.rstrip("\r\x00\x1a")
        if body:
            yield _plain("".join([*held, body]))
            held.clear()
        held.append(piece[len(body) :])
    yield _plain("".join(held).rstrip("\x00\x1a"))


def _plain(text: str) -> str:
    if text.isascii() and not _CONTROLS.search(unix := text.replace("\r\n", "\n")):
        return unix
    if _NOT_TEXT.search(text):
        raise ModelError(f"This is not text. {_SAVE_AGAIN}")
    return _INVISIBLE.sub("", _SPACE.sub(" ", _LINE_END.sub("\n", text)))


def _sliced(whole: AnyStr) -> Iterator[AnyStr]:
    return (whole[start : start + _PIECE] for start in range(0, len(whole), _PIECE))


def other_script(data: bytes) -> bytes | None:
    """A word that shows the text is neither Unicode nor in a Western code page, if there is one."""
    if 0 not in data:
        for word in re.findall(rb"[\x80-\xff][\x40-\xff]*", data[:100_000]):
            if sum(byte > 127 for byte in word) > max(2, len(word) / 2) and not _decodes(word, "utf-8"):
                return word
    return None


def _decoded(data: bytes) -> Iterator[str]:
    for start, kind in _OTHER_FORMATS.items():
        if data.startswith(start):
            raise ModelError(f"This is {kind}. {_SAVE_AGAIN}")
    return codecs.iterdecode(_sliced(data), _encoding(data), errors="replace")


def _encoding(data: bytes) -> str:
    wide = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if not wide and data[:2000].count(0) > len(data[:2000]) / 4:
        wide = "utf-16-be" if data[:2000:2].count(0) > data[1:2000:2].count(0) else "utf-16-le"
    if _decodes(data, wide or "utf-8"):
        return wide or "utf-8"
    if wide:
        raise ModelError(f"This starts as {wide.upper()} but is damaged. {_SAVE_AGAIN}")
    opening = data[:400_000].decode("utf-8", errors="replace")[:100_000]
    is_mostly_utf8 = len(re.findall("[^\x00-\x7f]", opening)) > 2 * opening.count("\ufffd")
    if is_mostly_utf8 and not other_script(data):
        return "utf-8"
    # Digits are the same in every legacy code page, so a wrong one can only misspell a label.
    is_from_old_mac = b"\r" in data and b"\n" not in data and not re.search(b"[\xe0-\xff]", data)
    return "mac-roman" if is_from_old_mac else "cp1252"


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        for _ in codecs.iterdecode(_sliced(data), encoding):
            pass
    except UnicodeError:
        return False
    return True


def workbook_sheets(
    data: bytes, most_bytes: int, most_rows: int, most_cells: int, *, formulas: bool = False
) -> Sheets:
    """The rows of each visible sheet that has any, by its name. With `formulas`, not their results."""
    check_workbook(data, most_bytes, most_rows, most_cells)
    with _as_model_error():
        import openpyxl

        sheets: Sheets = {}
        cells = 0
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=not formulas)
        with closing(book):
            for sheet in (sheet for sheet in book.worksheets if sheet.sheet_state == "visible"):
                sheet.reset_dimensions()  # Some programs state a wrong size, which would cut rows off.
                rows = []
                for row in sheet.iter_rows(values_only=True):
                    rows.append(tuple(row))
                    cells += len(row) or 1
                    check_span(cells, most_cells)
                if any(cell is not None for row in rows for cell in row):
                    sheets[sheet.title] = rows
    if not sheets:
        raise ModelError("This workbook is empty.")
    return sheets


def check_workbook(data: bytes, most_bytes: int, most_rows: int, most_cells: int) -> int:
    """Refuse a workbook that is too large, without parsing it. Gives the cells that its sheets span."""
    with _as_model_error(), zipfile.ZipFile(io.BytesIO(data)) as archive:
        _check_size(unpacked_size(data), most_bytes, "Unpacked, this is")
        sheets = [name for name in archive.namelist() if name.startswith("xl/worksheets/")]
        if not sheets:
            raise ModelError(f"This archive is not an xlsx workbook. {_SAVE_AGAIN}")
        cells = 0
        for name in sheets:
            with archive.open(name) as sheet:
                rows, span = _extent(sheet)
            if rows > most_rows:
                raise TooLarge(f"This workbook has {rows:,} rows; the limit is {most_rows:,}.")
            cells += span
            check_span(cells, most_cells)
    return cells


def unpacked_size(data: bytes) -> int:
    with _as_model_error(), zipfile.ZipFile(io.BytesIO(data)) as archive:
        return sum(part.file_size for part in archive.infolist())


def check_span(cells: int, most_cells: int) -> None:
    if cells > most_cells:
        raise TooLarge(f"This workbook spans more than the limit of {most_cells:,} cells.")


def _extent(sheet: IO[bytes]) -> tuple[int, int]:
    """A sheet's rows, and the cells from A1 to the furthest row and column that hold anything."""
    rows, height, columns, rest = 0, 0, {b""}, b""
    while piece := sheet.read(_PIECE):
        tags, end, rest = (rest[-_PIECE:] + piece).rpartition(b">")
        rows += (tags + end).count(b"</row>")
        if filled := _FILLED_CELL.findall(tags + end):
            letters, numbers = zip(*filled, strict=True)
            columns.update(letters)
            height = max(height, *map(int, set(numbers)))
    last = max(columns, key=lambda letters: (len(letters), letters))
    width = sum((letter - ord("@")) * 26**place for place, letter in enumerate(reversed(last)))
    return rows, width * height


@contextmanager
def _as_model_error() -> Iterator[None]:
    """A damaged workbook fails in zipfile, zlib, the XML parser or openpyxl, each in its own way."""
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")
            yield
    except ModelError:
        raise
    except ImportError:
        raise ModelError("Reading xlsx needs openpyxl. Install it, or save the table as CSV.") from None
    except Exception as error:
        raise ModelError(DAMAGED) from error


def _check_size(size: int, most_bytes: int, subject: str) -> None:
    if size > most_bytes:
        raise TooLarge(f"{subject} {size / 1e6:,.1f} MB; the limit is {most_bytes / 1e6:,.0f} MB.")
