"""One log in many spellings gives one result, or a question."""

import datetime as dt
import io
import itertools
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import mq_core as mq
from mq_ui.logs import Spelling, likely_gaps, read_log, select_customers, select_events
from mq_ui.logs.spellings import split_stamp

pytestmark = pytest.mark.filterwarnings("error")

SECONDS = np.append(0, np.cumsum(np.random.default_rng(0).integers(1, 900, 30)))
MOMENTS = pd.Timestamp("2024-03-13 22:10:05") + pd.to_timedelta(SECONDS, unit="s")
DESK = pd.read_csv(Path(__file__).parents[2] / "samples/help-desk.csv", parse_dates=[2, 3, 4])


def events(source, unit="s", **answers):
    log = read_log(source if isinstance(source, str | bytes) else "\n".join(map(str, source)))
    column = log.likely_events()
    return select_events(log, column, likely_gaps(log, column), unit, Spelling(**answers))


def customers(source, keep_open=True, **answers):
    log = read_log(source)
    return select_customers(log, log.likely_customers(), keep_open, "min", Spelling(**answers))


def reasons(selection):
    return {reason: rows.tolist() for reason, rows in selection.left_out.items()}


def workbook(frame, **options):
    saved = io.BytesIO()
    frame.to_excel(saved, index=False, **options)
    return saved.getvalue()


@pytest.mark.parametrize(
    "form",
    [
        *("%Y-%m-%d %H:%M:%S", "%Y-%m-%dT%H:%M:%SZ", "%Y-%m-%dT%H:%M:%S.000+0530", "%Y/%m/%d %H:%M:%S UTC"),
        *("%d/%m/%Y %H:%M:%S", "%m/%d/%Y %I:%M:%S %p", "%d.%m.%y %H:%M:%S", "%d.%m.%Y %H.%M.%S"),
        *("%m/%d/%y, %I:%M:%S\u202f%p", "%d-%b-%y %H:%M:%S", "%B %d, %Y at %I:%M:%S %p"),
        *("%a, %d %b %Y %H:%M:%S +0000", "%a %b %d %H:%M:%S CET %Y", "%b %d %H:%M:%S", "%Y%m%dT%H%M%S"),
        *("%Y%m%d%H%M%S", "[%d/%b/%Y:%H:%M:%S +0000]", "%H:%M:%S %d/%m/%Y", "%Y-%m-%d %H:%M:%S,000"),
        *("%H:%M:%S", "%I:%M:%S %p", "%Y-%m-%d,%H:%M:%S", "x\t%Y-%m-%d\t%H:%M:%S", "%Y-%m-%d %H:%M:%S GET /"),
    ],
)
def test_spellings_of_a_stamp(form):
    selection = events(MOMENTS.strftime(form))
    assert not selection.question and not selection.left_out
    np.testing.assert_array_equal(selection.measured.times, SECONDS)


def test_a_column_of_iso_stamps_is_split_as_each_would_be_alone():
    days, clocks = (
        ["2024-03-14 ", "2024-03-15T"],
        ["00:00:00", "12:30:05", "23:59:59", "24:00:00", "09:75:00"],
    )
    ends = ["", "Z", "z", "+01:00", "-0530", "+01", "+00:00", "Z+02:00", "+", "+1 day", "Zulu", ".5Z", " AM"]
    texts = ["".join(parts) for parts in itertools.product(days, clocks, ends)]
    split = read_log("\n".join(["at", *texts])).columns[0].parts
    dates, clocks, offsets = zip(*map(split_stamp, texts), strict=True)
    np.testing.assert_array_equal(split.clock, np.array(clocks, float))
    np.testing.assert_array_equal(split.offset, np.array(offsets, float))
    np.testing.assert_array_equal(
        split.days("ymd"), [{"2024-03-14": 19_796, "2024-03-15": 19_797}.get(date, np.nan) for date in dates]
    )


QUARTERS = SECONDS / 4


@pytest.mark.parametrize(
    "text",
    [
        "\n".join(map(str, QUARTERS)),
        "\r".join(map(str, QUARTERS[::-1])),
        "\n".join(map(str, np.random.default_rng(0).permutation(QUARTERS))),
        "\n".join(map(str, np.diff(QUARTERS, prepend=0)[1:])).join(["gap\n", ""]),
        "\n".join(f"{x:g}".replace(".", ",") for x in QUARTERS),
        "\n".join(f"{x:.2f}".replace(".", ",") for x in QUARTERS),
        "time\n" + "\n".join(f'"{x:,.2f}"' for x in QUARTERS),
        "n;t\n"
        + "\n".join(f"{n};{x:_.2f}".replace(".", ",").replace("_", ".") for n, x in enumerate(QUARTERS)),
        "\n".join(f"{n + 1},{x}" for n, x in enumerate(QUARTERS)),
        "\n".join(f"{n + 1}   {x}" for n, x in enumerate(QUARTERS)),
        "desk,t\n" + "".join(f"a,{x}\n" for x in QUARTERS) + f"Total,{QUARTERS.sum()}",
        "Calls in March 2024\n\ntime\n" + "\n".join(map(str, QUARTERS)),
        *(mark.join(map(str, QUARTERS)) for mark in (" ", ",", ", ", ";", "\t")),
        str(QUARTERS.tolist()),
        str(QUARTERS),
        repr(QUARTERS),
        f"t <- c({', '.join(map(str, QUARTERS))})",
        f"[1] {' '.join(map(str, QUARTERS[:9]))}\n[10] {' '.join(map(str, QUARTERS[9:]))}",
        pd.DataFrame({"t": QUARTERS}).to_csv(),
        pd.DataFrame({"t": QUARTERS}).to_string(),
    ],
)
def test_spellings_of_numbers(text):
    np.testing.assert_array_equal(events(text).measured.times, QUARTERS)


def apart(frame):
    clocks = {name: frame[name].dt.time for name in ("arrived", "started", "left")}
    return pd.DataFrame({"day": frame.arrived.dt.date, **clocks})


@pytest.mark.parametrize(
    "source",
    [
        DESK.to_csv(index=False).encode("cp1252"),
        DESK.to_csv(sep="\t", lineterminator="\r\n").encode("utf-16"),
        DESK.to_csv(sep=";", date_format="%d.%m.%Y %H:%M:%S", quoting=1).encode("utf-8-sig"),
        "sep=;\n" + DESK.to_csv(sep=";", index=False),
        "Help desk,,,,\nExported:,2024-04-01 12:00\n\n" + DESK.to_csv(index=False),
        DESK.sample(frac=1, random_state=0).to_csv(header=False),
        DESK[["left", "started", "arrived"]].to_csv(sep="|"),
        DESK.set_axis(["No", "Notes", "CreatedAt", "FirstAnswered", "ClosedAt"], axis=1).to_csv(),
        DESK.assign(topic='two\nlines, "quoted"').to_csv(),
        DESK.to_csv(index=False).replace("printer", '"printer', 1).replace('"printer', 'a 5" disk'),
        DESK[["arrived", "started", "left"]].to_string(),
        apart(DESK).to_csv(index=False),
        apart(DESK).drop(columns="day").to_csv(index=False, sep=" "),
        workbook(DESK, startrow=2, startcol=1),
        workbook(apart(DESK)),
    ],
    # A workbook's bytes hold the time of day, and test workers must agree on the names.
    ids=lambda source: "xlsx" if source[:2] == b"PK" else ascii(source[:24]),
)
def test_forms_of_the_help_desk_log(source):
    log = customers(source).measured
    for times, name in ((log.arrivals, "arrived"), (log.starts, "started"), (log.departures, "left")):
        np.testing.assert_allclose(times, (DESK[name] - DESK.arrived[0]) / dt.timedelta(minutes=1))


def test_near_misses_of_the_plainest_spelling():
    odd = ["2024-03-13 24:00:00", "2024-03-13 23:59:59.5", "2024-03-13 23:00:00+01", "2024-03-13 9:00:00"]
    bad = ["2024-03-13 25:00:00", "2024-03-13 23:60:00", "2024-02-30 10:00:00", "2024-03-13 2x:00:00"]
    selection = events([*MOMENTS.strftime("%Y-%m-%d %H:%M:%S"), *odd, *bad])
    assert list(reasons(selection).values()) == [[36, 37, 38, 39]]
    assert selection.times[0][-4:].tolist() == [15 * 3600, 15 * 3600 - 0.5, 14 * 3600, 0]


def test_day_and_month_are_asked_for():
    lines = [f"0{day}/02/2024 {hour}:00" for day in (3, 4) for hour in range(10, 17)]
    question = events(lines).question
    assert "3 February 2024 or 2 March 2024" in question.text
    assert list(question.answers.values()) == [{"order": "dmy"}, {"order": "mdy"}]
    assert events(lines, "h", order="dmy").measured.span == 30
    assert events(lines, "h", order="mdy").measured.span == 31 * 24 + 6


def test_a_short_year_in_front_is_asked_about():
    lines = MOMENTS.strftime("%y-%m-%d %H:%M:%S")
    assert "24 March 2013 or 13 March 2024" in events(lines).question.text
    np.testing.assert_array_equal(events(lines, order="ymd").measured.times, SECONDS)


def test_one_day_needs_no_question_but_a_mixture_does():
    lines = [f"03/02/2024 10:{minute}" for minute in range(10, 30)]
    assert events(lines, "min").measured.span == 19
    mixed = [*lines, "13/02/2024 10:00", "02/14/2024 10:00"]
    assert events(mixed).question.answers
    assert list(reasons(events(mixed, order="dmy")).values()) == [[22]]


def test_a_comma_before_three_digits_is_asked_for():
    lines = ["time", *(f'"{n},{n * 7 + 100}"' for n in range(1, 20))]
    assert "1.107 or 1107" in events(lines).question.text
    assert events(lines, comma="thousands").measured.span == 18126
    assert events(lines, comma="decimal").measured.span == pytest.approx(18.126)


@pytest.mark.parametrize("form", ["%Y-%m-%dT%H:%M:%S%z", "%d %b %Y %H:%M:%S %Z"])
def test_offsets_undo_the_change_to_summer_time(form):
    moments = pd.Timestamp("2024-03-31 00:00", tz="UTC") + pd.to_timedelta(SECONDS, unit="s")
    lines = moments.tz_convert("Europe/Paris").strftime(form)
    np.testing.assert_array_equal(events(lines).measured.times, SECONDS)


@pytest.mark.parametrize(
    "order", [slice(None), slice(None, None, -1), np.random.default_rng(0).permutation(31)]
)
def test_a_night_of_clock_times_in_any_order(order):
    selection = events(MOMENTS[order].strftime("%H:%M:%S"))
    np.testing.assert_array_equal(selection.measured.times, SECONDS)
    assert "pass midnight once" in selection.notes[0]


def test_a_clock_that_goes_back_by_hours_is_asked_about():
    lines = [f"{hour}:{day}5" for day in range(2) for hour in range(9, 18)]
    assert "from 17:05 to 9:15" in events(lines).question.text
    assert events(lines, "min", back="next-day").measured.span == 32 * 60 + 10
    assert events(lines, "min", back="unsorted").measured.span == 8 * 60 + 10


def test_every_row_is_used_or_has_a_reason():
    text = """Desk 2
in,start,out
09:00,09:00,09:10

09:05,soon,09:20
,09:10,09:12
09:30,09:31,09:20
in,start,out
09:40,09:35,09:50
09:45,09:50,09:48
09:46,09:47,09:48,09:49
09:61,10:02,10:03
09:50,09:55,open
09:58,,"""
    selection = customers(text)
    assert selection.log.numbers[selection.used].tolist() == [3, 13, 14]
    assert reasons(selection) == {
        "above the header": [1],
        "empty": [4],
        "“start” cannot be read as a time": [5],
        "nothing in “in”": [6],
        "leaves before arriving": [7],
        "repeats the header": [8],
        "starts service before arriving": [9],
        "leaves before service starts": [10],
        "has more cells than the header": [11],
        "“in” cannot be read as a time": [12],
    }
    assert selection.measured.still_inside == 2
    assert reasons(customers(text, keep_open=False))["nothing in “out”"] == [13, 14]


def test_two_columns_of_one_name_lose_no_reason():
    selection = customers("time,time\n0,2\n3,x\nx,6\n5,8\n9,12")
    assert reasons(selection) == {"“time” cannot be read as a time": [3, 4]}


def test_a_huge_exponent_is_left_out():
    assert list(reasons(events([*SECONDS, "1e3083333333", "1e400"])).values()) == [[32, 33]]


def test_an_unclosed_quotation_mark_costs_only_its_row():
    selection = customers('note,in,out\na,0,2\n"b,1,3\nc,2,5\nd,3,7')
    assert len(selection.measured.arrivals) == 3 and list(reasons(selection).values()) == [[3]]


@pytest.mark.parametrize(
    "text", ["0,4\n2,7\n5,9", "0 4\n2 7\n5 9", "id,a,b\n1,0,4\n2,2,7\n3,5,9", "0,0 4,0\n2,0 7,0\n5,0 9,0"]
)
def test_small_logs_typed_by_hand(text):
    assert customers(text).measured.departures.tolist() == [4, 7, 9]


@pytest.mark.parametrize(
    ("lines", "unit"),
    [
        (["time (ms)", *SECONDS], "ms"),
        (["arrival_hours", *SECONDS], "h"),
        (1_700_000_000 + SECONDS, "s"),
        (SECONDS, "min"),
        (45_365 + SECONDS / 86_400, "d"),
        (pd.date_range("2024-01-01", periods=20, freq="9D").date, "d"),
    ],
)
def test_the_unit_is_worked_out(lines, unit):
    assert events(lines, "auto").unit == unit


def test_unnamed_gaps_are_told_from_times():
    gaps = np.random.default_rng(0).exponential(size=100)
    assert events(gaps).measured.span == pytest.approx(gaps.sum())


def test_limits():
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b"<row></row>" * 1_001_000)
    for source in (
        b"1\n" * 1_001_000,
        "1\r" * 1_001_000,
        bytes(50_000_001),
        packed.getvalue(),
        ("1," * 600 + "\n") * 3,
    ):
        with pytest.raises(mq.TooLarge, match="limit"):
            read_log(source)


@pytest.mark.parametrize("source", ["", b"\n\n", "time", b"%PDF-1.7", b"PK\x03\x04"])
def test_what_is_no_table_is_refused(source):
    with pytest.raises(mq.ModelError):
        read_log(source)
