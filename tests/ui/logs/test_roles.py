"""One queue and one stream of events, recorded in many ways: each is read right, or asked about."""

import re

import numpy as np
import pandas as pd
import pytest

import mq_core as mq
from mq_ui.catalog import course
from mq_ui.exports.python_script import full_script
from mq_ui.logs import read_log
from mq_ui.state import open_link, with_settings
from mq_ui.text import to_csv

pytestmark = pytest.mark.filterwarnings("error")

RNG = np.random.default_rng(3)
GAPS, SIZES = np.ceil(RNG.exponential(300, 80)), np.ceil(RNG.exponential(240, 80))  # In seconds.
CAME, BEGAN = np.cumsum(GAPS), np.zeros(80)
for n in range(80):
    BEGAN[n] = max(CAME[n], BEGAN[n - 1] + SIZES[n - 1] if n else 0)
LEFT, WAITS, ROWS = BEGAN + SIZES, BEGAN - CAME, np.arange(1, 81)
COUNTS = np.array([2, *RNG.poisson(3, 78), 4])
RATE = 79 / (CAME[-1] - CAME[0])


def stamps(seconds, form="%Y-%m-%d %H:%M:%S", origin="2024-05-16 08:00"):
    return (pd.Timestamp(origin) + pd.to_timedelta(seconds, unit="s")).strftime(form)


def clock(seconds):
    return stamps(seconds, "%H:%M:%S")


def length(seconds):
    return stamps(seconds, "%H:%M:%S", "2024-01-01")


def table(names, *columns):
    return pd.DataFrame(dict(zip(names.split(","), columns, strict=True))).to_csv(
        index=False, float_format="%.15g"
    )


def opened(page, text, *answers, **settings):
    """The lesson after pressing the button that holds each of `answers`. There must be no other question."""
    settings |= {"stop": "100"} if page == "queues" else {}
    state = open_link(course()[f"{page}?lesson=your-data"], settings, {"log": read_log(text)})
    for words in answers:
        assert "rate" not in state.screen.numbers, state.screen.panels[0].line
        label = next((label for label in state.screen.offers if words in label), None)
        assert label, (state.screen.sentence, state.screen.offers)
        state = with_settings(state, state.screen.offers[label])
    assert "rate" in state.screen.numbers, (state.screen.sentence, state.screen.offers)
    return state


def run_the_script(state, folder):
    (used,) = (panel for panel in state.screen.panels if panel.title == "Rows used")
    (folder / "rows.csv").write_text(to_csv(used.records()), encoding="utf-8", newline="")
    exec(
        full_script(state.screen).replace("your-data-rows-used.csv", (folder / "rows.csv").as_posix()),
        names := {},
    )
    assert {name: names[name] for name in state.screen.numbers} == pytest.approx(state.screen.numbers)


def cases(*rows):
    return pytest.mark.parametrize(
        ("text", "answers"), [(text, rest) for text, *rest in rows], ids=[row[0][:40] for row in rows]
    )


@cases(
    [
        table(
            "Customer,Time between arrivals,Arrival time,Service time,Time service begins,Time service ends",
            ROWS,
            GAPS,
            CAME,
            SIZES,
            BEGAN,
            LEFT,
        )
    ],
    [table("no,iat,clock,begins,ends,time in system", ROWS, GAPS, CAME, BEGAN, LEFT, LEFT - CAME)],
    [table("arrival,wait,service", CAME, WAITS, SIZES)],
    [table("interarrival,waiting time,sojourn", GAPS, WAITS, LEFT - CAME)],
    [table("arrived,service_time,departed", CAME, SIZES, LEFT)],
    [table("name,start_time,end_time,activity_time", [f"c{n}" for n in ROWS], CAME, LEFT, SIZES)],
    [table("call started,call answered,call ended,wait", clock(CAME), clock(BEGAN), clock(LEFT), WAITS)],
    [table("timestamp,start,end", stamps(CAME), stamps(BEGAN), stamps(LEFT))],
    [table("arrival,wait (s),service (min)", stamps(CAME), WAITS, SIZES / 60)],
    [table("arrival,wait,talk time", stamps(CAME), length(WAITS), length(SIZES))],
    [
        table(
            "date,in,seen,out",
            *(
                stamps(t, f)
                for t, f in zip((CAME, CAME, BEGAN, LEFT), ("%Y%m%d", *["%H%M%S"] * 3), strict=True)
            ),
        )
    ],
    [
        table(
            "arrival,start,end,replication",
            *(np.tile(t, 2) for t in (CAME, BEGAN, LEFT)),
            np.repeat([1, 2], 80),
        )
    ],
    [table("arrival,wait,service", stamps(CAME), WAITS, SIZES), "Seconds"],
    [table("arrival,service", CAME, SIZES), "1 server"],
    [table("gap,service", ["-", *GAPS[1:]], SIZES), "1 server"],
    [table("arrival,service", GAPS, SIZES), "as gaps", "1 server"],
    [table("a,b", CAME, SIZES), "“b” as service times", "1 server"],
    [table("in,seen,out", *(stamps(t + 3 * 3600, "%I:%M:%S") for t in (CAME, BEGAN, LEFT))), "afternoon"],
    [
        table("in,seen,out", *([f"{t // 60:.0f}:{t % 60:02.0f}" for t in ts] for ts in (CAME, BEGAN, LEFT))),
        "Minutes and",
    ],
    [table("tulo,alku,loppu", CAME, BEGAN, LEFT), "“alku” as service starts"],
    [table("arrival,service time,done", CAME, BEGAN, LEFT), "“service time” as service starts"],
)
def test_one_queue_however_it_is_recorded(text, answers, tmp_path):
    run_the_script(state := opened("queues", text, *answers, unit="s"), tmp_path)
    numbers = state.screen.numbers
    assert numbers["W"] == pytest.approx((LEFT - CAME).mean())
    assert numbers["mean_wait"] == pytest.approx(WAITS.mean())
    assert numbers["L"] == pytest.approx((LEFT - CAME).sum() / (LEFT[-1] - CAME[0]))


@cases(
    [table("start,end,duration", CAME, LEFT, LEFT - CAME)],
    [table("check-in,check-out,waiting time", CAME, LEFT, LEFT - CAME)],
    [table("arrival,length of stay", CAME, LEFT - CAME)],
    [table("arrival,duration", CAME, LEFT - CAME), "whole times"],
    [table("created,due", stamps(CAME), stamps(LEFT)), "“due” as departures"],
)
def test_whole_stays_invent_no_waits(text, answers):
    numbers = opened("queues", text, *answers, unit="s").screen.numbers
    assert numbers["W"] == pytest.approx((LEFT - CAME).mean()) and "mean_wait" not in numbers


def test_rounded_lengths_invent_no_second_server():
    columns = (np.round(times / 7, 3) for times in (CAME, LEFT, SIZES))
    state = opened("queues", table("arrival,departure,service", *columns), view="model")
    assert "M/M/1 " in state.screen.sentence and "less" not in state.screen.sentence.partition(":")[0]


def test_two_servers_take_customers_in_order():
    state = opened("queues", table("arrival,service", [0, 1, 2, 4], [5, 2, 4, 1]), "2 servers")
    assert state.screen.numbers["mean_wait"] == pytest.approx((0 + 0 + 1 + 1) / 4)


@pytest.mark.parametrize("form", ["%H%M", "%H.%M"])
@pytest.mark.parametrize(("rows", "answers"), [(80, ()), (6, ["It is"])])
def test_clock_times_in_bare_digits(form, rows, answers):
    came, left = (600 + times[:rows] // 60 * 60 * 2 for times in (CAME, LEFT))
    text = table("in,out", *(stamps(times, form).astype(float) for times in (came, left)))
    text = re.sub(r"(?m)(,\d{3,4})$", r"\1.0", text)  # As pandas writes a column with a blank in it.
    assert opened("queues", text, *answers).screen.numbers["W"] == pytest.approx((left - came).mean() / 60)


GONE = ROWS % 8 == 3


def unless_gone(values, instead):
    return np.where(GONE, instead, np.asarray(values, dtype=object))


@cases(
    [
        table(
            "arrival,start,end,exit,type",
            CAME,
            unless_gone(BEGAN, ""),
            unless_gone(LEFT, ""),
            unless_gone(LEFT, CAME),
            unless_gone("service", "baulk"),
        )
    ],
    [table("arrival,start,exit", CAME, unless_gone(BEGAN, ""), unless_gone(LEFT, CAME))],
    [table("arrival,start,end,blocked", CAME, unless_gone(BEGAN, -1), unless_gone(LEFT, -1), GONE)],
    [
        table(
            "start_time,end_time,activity_time,finished",
            CAME,
            unless_gone(LEFT, CAME),
            unless_gone(SIZES, 0),
            ~GONE,
        )
    ],
    [table("arrival,start,end", CAME, unless_gone(BEGAN, ""), unless_gone(LEFT, "")), "unserved"],
    [
        table("arrival,start,end", clock(CAME), *(unless_gone(clock(t), "0:00:00") for t in (BEGAN, LEFT))),
        "unserved",
    ],
)
def test_those_turned_away_were_never_inside(text, answers):
    screen = opened("queues", text, *answers, unit="s").screen
    assert screen.numbers["L"] == pytest.approx((LEFT - CAME)[~GONE].sum() / (LEFT[-1] - CAME[0]))
    assert (
        screen.numbers["mean_wait"] == pytest.approx(WAITS[~GONE].mean())
        and "less 10 rows" in screen.sentence
    )


@cases(
    [table("arrival,start,exit", CAME, unless_gone(BEGAN, ""), unless_gone(LEFT, CAME + 7))],
    [
        table(
            "arrival,wait,talk,outcome",
            CAME,
            unless_gone(WAITS, 7),
            unless_gone(SIZES, 0),
            unless_gone("agent", "HANG"),
        )
    ],
    [
        table(
            "arrival,wait,talk,abandoned",
            CAME,
            unless_gone(WAITS, 7),
            unless_gone(SIZES, ""),
            unless_gone("N", "Y"),
        )
    ],
    [
        table(
            "arrival,answered,ended,abandon time",
            clock(CAME),
            *(unless_gone(clock(t), "0:00:00") for t in (BEGAN, LEFT)),
            np.where(GONE, clock(CAME + 7), ""),
        )
    ],
)
def test_those_who_give_up_count_until_they_do(text, answers):
    state = opened("queues", text, *answers, unit="s", view="model")
    assert state.screen.numbers["W"] == pytest.approx(np.where(GONE, 7, LEFT - CAME).mean())
    assert state.screen.numbers["mean_wait"] == pytest.approx(WAITS[~GONE].mean())
    assert "everyone is served" in state.screen.sentence or "no equilibrium" in state.screen.sentence


@pytest.mark.parametrize(
    "text",
    [
        table("arrival,start,finish", stamps(CAME), stamps(BEGAN), stamps(LEFT, "%M:%S.0")),
        table("arrival,start,finish", stamps(CAME), stamps(BEGAN), stamps(LEFT, "%M:%S")),
        table("arrival,departure", CAME, SIZES),
        table("arrival,start", CAME, BEGAN),
        table("in,out", COUNTS % 2, COUNTS % 2 + 1),
        table("hour,arrivals,departures", ROWS, COUNTS, COUNTS[::-1]),
        table("arrival,start,end", CAME, LEFT, BEGAN),
    ],
    ids=lambda text: text[:60],
)
def test_names_that_the_values_deny_give_no_result(text):
    state = open_link(course()["queues?lesson=your-data"], {}, {"log": read_log(text)})
    assert "rate" not in state.screen.numbers and state.screen.panels[0].asks


def test_arrivals_at_zero_are_not_put_at_midnight():
    screen = opened(
        "queues",
        table("in,out", unless_gone(clock(CAME), "0:00:00"), clock(LEFT)),
        roles="1:arrival,2:departure",
    ).screen
    assert screen.numbers["W"] == pytest.approx((LEFT - CAME)[~GONE].mean() / 60)


def test_a_column_picked_by_hand_plays_no_other_role():
    state = opened("queues", table("arrived,started,left", CAME, BEGAN, LEFT), departure="2")
    assert (
        state.screen.numbers["W"] == pytest.approx(WAITS.mean()) and "mean_wait" not in state.screen.numbers
    )


def lines(form):
    return "\n".join(stamps(CAME, form, "2023-12-31 21:00"))


@cases(
    [table("rownames,time", ROWS, CAME)],
    [table("id,gap,time", ROWS, GAPS, CAME)],
    [table("n,time between calls", ROWS[1:], GAPS[1:])],
    [table("time,magnitude,updated", stamps(CAME), SIZES / 100, stamps(LEFT + 86_400))],
    [
        table(
            "year,month,day,hour,minute,second", *(stamps(CAME, f"%{part}").astype(int) for part in "YmdHMS")
        )
    ],
    [table("day,time", stamps(CAME + 14 * 3600, "%A"), clock(CAME + 14 * 3600))],
    [lines("%a %b %d %H:%M:%S %Y -0500")],
    [
        lines(
            "commit 12ab\nAuthor: A <a@example.org>\nDate:   %a %b %d %H:%M:%S %Y +0100\n\n    Mend, 12:30:00\n"
        )
    ],
    [lines("%b %d %H:%M:%S host sshd[12]: closed, by peer")],
    [lines('192.0.2.1 - - [%d/%b/%Y:%H:%M:%S +0000] "GET /a,b HTTP/1.1" 200 5')],
    [lines("[%a %b %d %H:%M:%S %Y] [error] child 6 lost")],
    [lines("%Y-%m-%d %H:%M:%S,000 INFO 2048 bytes; done")],
    [lines('{"at": "%Y-%m-%dT%H:%M:%SZ", "text": "hello"}')],
    [table("time,event", np.ravel([CAME, CAME + 0.5], "F"), ["arrival", "departure"] * 80)],
    [lines("%y%m%d %H%M%S 148 INFO block served"), "Year first"],
    [
        table(
            "date,time",
            stamps(CAME, "%d%m%Y", "2024-05-16 21:00"),
            stamps(CAME, "%H%M%S", "2024-05-16 21:00"),
        )
    ],
    [table("rownames,waiting,size", ROWS[1:], GAPS[1:], SIZES[1:]), "“waiting” as gaps"],
    [table("n,hours", ROWS[1:], np.sort(GAPS[1:])), "as gaps"],
    [table("t", RNG.permutation(CAME)), "as times"],
    [table("seconds", CAME)],
    [table("eruption", CAME), "as times"],
)
def test_one_stream_however_it_is_recorded(text, answers):
    assert opened("poisson", text, *answers, unit="s").screen.numbers["rate"] == pytest.approx(RATE)


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        (table("date", 1900 + CAME / 400), "year"),
        (table("stamp", (1.7e9 + CAME).astype(int) * 10**6), "microsecond"),
        (table("time_weeks", CAME), "week"),
    ],
)
def test_units_from_microseconds_to_years(text, unit):
    assert f"per {unit}." in opened("poisson", text).screen.sentence
    assert f"look like {unit}s" in opened("poisson", text, unit="h").screen.panels[0].line


TALLY = np.bincount(COUNTS)


@cases(
    [table("calls", COUNTS)],
    [table("minute,arrivals", ROWS, COUNTS)],
    [table("time,count", stamps(60 * ROWS), COUNTS)],
    [table("date,time,orders", stamps(60 * ROWS, "%Y-%m-%d"), clock(60 * ROWS), COUNTS)],
    [table("rownames,goals,Freq", 1 + np.arange(len(TALLY)), np.arange(len(TALLY)), TALLY)],
    [table("k,observed", [*range(len(TALLY) - 1), f"{len(TALLY) - 1}+"], TALLY)],
    [table("Freq,goals", np.sort(TALLY), np.argsort(TALLY, kind="stable"))],
    [table("time,count", stamps(60 * ROWS), COUNTS).partition("\n")[2], "as counts"],
    [f"goals {' '.join(map(str, range(len(TALLY))))}\nfrequency {' '.join(map(str, TALLY))}"],
    [table("k,count", np.arange(len(TALLY)), TALLY), "as frequencies"],
    [table("x", COUNTS), "as counts"],
    [table("time,value", stamps(60 * ROWS), COUNTS), "as counts"],
    [table("time,calls", stamps(60 * ROWS)[COUNTS > 0], COUNTS[COUNTS > 0]), "no events"],
)
def test_counts_however_they_are_recorded(text, answers, tmp_path):
    run_the_script(state := opened("poisson", text, *answers, unit="min"), tmp_path)
    numbers = state.screen.numbers
    assert numbers["rate"] == pytest.approx(COUNTS.mean())
    assert numbers["dispersion"] == pytest.approx(COUNTS.var(ddof=1) / COUNTS.mean())


@pytest.mark.parametrize(("step", "unit"), [("D", "day"), ("MS", "month"), ("YS", "year")])
def test_counts_by_the_calendar(step, unit):
    text = table("date,cases", pd.date_range("1940-01-01", periods=80, freq=step), COUNTS)
    assert f"in 80 {unit}s" in opened("poisson", text).screen.sentence


def test_gaps_in_order_of_size_are_not_taken_for_a_falling_rate():
    screen = opened("poisson", table("gap", np.sort(GAPS))).screen
    assert not screen.broken and "order of size" in screen.sentence


def test_sorted_numbers_under_a_name_that_is_not_understood_may_be_gaps():
    rests = np.sort(3000 + SIZES)
    state = opened("poisson", table("repose", rests), "as gaps", unit="s")
    assert state.screen.numbers["rate"] == pytest.approx(1 / rests.mean())


@pytest.mark.parametrize(
    "text",
    [
        table("class,frequency", [f"{5 * n}-{5 * n + 5}" for n in range(6)], [40, 22, 12, 7, 3, 2]),
        table("gap,count", range(0, 30, 5), [40, 22, 12, 7, 3, 2]),
        table("time,cumulative", ROWS, np.cumsum(COUNTS)),
        table("time,temperature", stamps(60 * ROWS), SIZES / 7),
        table("time", ROWS),
        table("height", 150 + CAME / 600),
        table("id,price", ROWS, CAME[::-1]),
    ],
    ids=lambda text: text[:20],
)
def test_what_only_looks_like_events_gets_no_verdict(text):
    state = open_link(course()["poisson?lesson=your-data"], {}, {"log": read_log(text)})
    assert "rate" not in state.screen.numbers


def test_coarse_stamps_are_judged_as_counts():
    screen = opened("poisson", table("time", stamps(60 * np.repeat(ROWS, 3)))).screen
    assert "too coarse" in screen.sentence and "vary less" in screen.sentence
    assert not any("Q–Q" in panel.title for panel in screen.panels)


def test_a_date_is_not_dropped_in_silence():
    text = table("date,t", stamps(CAME * 20, "%Y-%m-%d", "2024-05-16"), CAME * 20 % 86_400)
    assert opened("poisson", text, "“t” as times", unit="s").screen.numbers["rate"] == pytest.approx(
        RATE / 20
    )
    assert "“date” were not used" in opened("poisson", text, roles="2:time").screen.panels[0].line


@pytest.mark.parametrize("page", ["poisson", "queues"])
def test_times_that_start_afresh_are_asked_about(page):
    text = table("day,arrival,departure", np.repeat([1, 2], 80), np.tile(CAME, 2), np.tile(LEFT, 2))
    assert opened(page, text, "A separate run").screen.numbers["rate"] == pytest.approx(RATE, rel=0.05)
    rate = opened(page, text, "A new day", unit="s").screen.numbers["rate"]
    assert rate == pytest.approx(160 / (86_400 + CAME[-1]), rel=0.02)


def test_closed_hours_can_be_left_out():
    open_time = mq.observed.sample_events("poisson", 900, seed=1).times * 60
    days, since = np.divmod(open_time, 8 * 3600)
    came = (days + 2 * (days > 1)) * 86_400 + since  # From Thursday, with a weekend.
    text = table("in,out", stamps(came), stamps(came + 1))
    for page in ("poisson", "queues"):
        state = opened(page, text, unit="s")
        assert "seems to close (15:59 to 08:00 and days with no rows)" in state.screen.sentence.replace(
            "16:00", "15:59"
        )
        screen = with_settings(state, state.screen.offers["Leave out closed hours"]).screen
        assert screen.numbers["rate"] == pytest.approx(899 / open_time[-1], rel=0.005) and not screen.broken


def test_a_reading_that_drops_many_rows_is_asked_about():
    text = table("id,time", ROWS, np.where(ROWS % 3, stamps(CAME), "soon"))
    assert "less 26 rows" in opened("poisson", text, "use the 54 rows").screen.sentence
