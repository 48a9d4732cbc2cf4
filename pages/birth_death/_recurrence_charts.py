"""The pictures of the recurrence lesson."""

import contextlib

import numpy as np

import mq_core as mq
from mq_ui import kit as ui
from mq_ui.text import num, percent

from ._rates import DASHES, FOR_EVER, ladder_of, uses

JUMPS = 1500
STATES_SHOWN = 30
NUDGE = 0.2
WATCHED = (0, 3, 10)


def paths_chart(title: str, paths: list[mq.birth_death.BirthDeathPath]) -> ui.Chart:
    span = min(500, ui.round_up(0.6 * np.median([path.horizon for path in paths])))
    peak = max(int(path.until(span).states.max()) for path in paths)
    top = 75 if peak < 120 else ui.round_up(peak)
    alt = f"{len(paths)} paths from state 0; the highest reaches {peak} by time {num(span)}."
    return ui.Chart(title, ui.Axis("time", 0, span), ui.Axis("state n", 0, top), alt=alt, wide=True)


def sides(v: ui.Values, kind: str, path: mq.birth_death.BirthDeathPath) -> list[ui.Chart | ui.Sheet]:
    now = getattr(v, "lambda")
    runs = [(now, kind, path, ui.SIMULATION)]
    for index, other in enumerate((now - NUDGE, now + NUDGE)):
        # Typed rates need make no model at the neighbouring values.
        with contextlib.suppress(mq.ModelError):
            ladder = ladder_of(v, {"lambda": round(other, 12)})
            run = ladder.simulate(FOR_EVER, seed=v.seed, max_events=JUMPS)
            runs.append((other, ladder.classify().kind, run, ui.series(index)))
    title = (
        "The same luck at three values of λ" if uses("lambda")(v) else "Put λ in a rate to part these runs"
    )
    chart = paths_chart(title, [run for _, _, run, _ in runs])
    runs.sort(key=lambda run: run[0])
    for value, verdict, run, color in runs:
        chart.path(
            run, f"λ = {num(value)}: {verdict}", color, width=2.6 if value == now else 1.3, fill=value < now
        )
    for place, (value, _, run, _) in enumerate(runs):
        # Each is named at its peak within a stretch of time of its own, so that no two names collide.
        times = min(chart.x.high, run.horizon) * np.linspace(0.1 + 0.3 * place, 0.3 + 0.3 * place, 50)
        states = run.at(times)
        height = min(states.max() + 0.01 * chart.y.high, 0.9 * chart.y.high)
        chart.labels([times[states.argmax()]], [height], [f"λ = {num(value)}"], at="top center")
    return [chart]


def law_in_time(ladder: mq.BirthDeath, path: mq.Path, law: np.ndarray | None) -> list[ui.Chart | ui.Sheet]:
    # Stopping at about 500 jumps keeps the work small however fast the rates grow.
    span = min(200, ui.round_up(path.times[min(500, len(path.times) - 1)] / 2))
    times = span * np.linspace(0, 1, 41) ** 2
    chances = ladder.transient(times, STATES_SHOWN, tolerance=1e-3)
    height = ui.Axis("P(Xₜ = x)", 0, 0.4 if chances[-1].max() < 0.35 else 1.02)
    fading = ui.Chart(
        "The chance of being in state x at time t",
        ui.Axis("time t", 0, span),
        height,
        alt=f"At time {num(span)} the chance of state 0 is {num(chances[-1, 0])}.",
    )
    for index, state in enumerate(WATCHED):
        fading.line(times, chances[:, state], f"x = {state}", ui.series(index), dash=DASHES[index])
    spreading = ui.Chart(
        "The whole law at three times",
        ui.Axis("state x", 0, STATES_SHOWN),
        height,
        alt=f"By time {num(span)} the states up to {STATES_SHOWN} hold {percent(chances[-1].sum())} of the law.",
    )
    for row, dash in ((8, "dot"), (20, "dashdot"), (40, "solid")):
        spreading.line(range(STATES_SHOWN + 1), chances[row], f"t = {num(times[row])}", dash=dash)
    if law is not None:
        fading.segments(0, law[list(WATCHED)], span, law[list(WATCHED)], "limit π", width=1)
        spreading.line(range(STATES_SHOWN + 1), law, "limit π", ui.MUTED, dash="dash")
    return [fading, spreading]
