"""Burke's theorem: what leaves an M/M/c queue in equilibrium, and three ways to break it."""

from dataclasses import replace

import numpy as np

import mq_core as mq
from mq_ui import kit as ui
from mq_ui.text import num, tex

from . import _burke_figures as figures

WINDOW, CUSTOMERS_PER_RUN = 3, 8


def show(v: ui.Values) -> ui.Screen:
    queue = mq.Queue(v.arrival, v.service, v.servers)
    screen = opening_view(v, queue) if v.view == "start" else long_run_view(v, queue)
    if queue.is_stable:
        return screen
    capacity = queue.servers * queue.service_rate
    return replace(
        screen,
        sentence=f"The servers can finish only cμ = {num(capacity)} a minute and λ = {num(v.arrival)} arrive, so "
        "there is no equilibrium and the theorem does not apply. "
        "The departure rate tends to cμ.",
        broken=True,
        formula=[rf"\lambda={tex(v.arrival)}\ge c\mu={tex(capacity)}", r"\text{departure rate}\to c\mu"],
        offers={"Serve faster": {"service": round(1.5 * v.arrival / v.servers + 0.5, 1)}},
    )


def long_run_view(v: ui.Values, queue: mq.Queue) -> ui.Screen:
    holds = queue.is_stable and v.law == "exponential"
    initial = "stationary" if holds else 0
    run = queue.simulate(v.customers, v.seed, service=v.law, initial=initial)
    stream = mq.reversibility.Departures(run, WINDOW)
    rate, correlation = stream.rate(), stream.length_correlation()
    formula = [rf"\lambda={tex(v.arrival)}<c\mu={tex(v.servers * v.service)}"]
    if v.view == "stream":
        gaps = figures.gap_chart("Gaps between departures", "gap (minutes)", stream.gaps, queue)
        panels = [figures.timeline(stream), gaps, figures.count_chart(stream, queue)]
        sentence = (
            f"Departures are a Poisson process of rate λ = {num(v.arrival)}, like the arrivals. The rate "
            f"μ = {num(v.service)} applies only while a server is busy; the idle spells make up the difference exactly."
        )
        formula.append(rf"\mathrm P(\text{{gap}}>t)=e^{{-\lambda t}}=e^{{-{tex(v.arrival)}\cdot t}}")
    else:
        mean = queue.metrics().mean_in_system if holds else None
        panels = figures.length_charts(stream, queue, mean)
        sentence = (
            f"However many have just left, the mean number inside is {num(mean or 0)}: the length now is independent "
            "of past departures. It does depend on past arrivals."
        )
        formula.append(r"\mathrm P(\text{length}=n\mid\text{past departures})=\pi_n")
    if not holds:
        sentence = (
            f"Each service takes exactly {num(1 / v.service)} min, so at most {v.servers} can leave in any shorter "
            "time. The rate is still λ, but the stream is not Poisson, and past departures now hint at the length."
        )
        formula[1:] = [r"\text{but the length is not a Markov chain}"]
    rows = [
        ("Departures per minute", v.arrival, rate),
        (f"Variance over mean of the {WINDOW}-minute counts", 1, stream.dispersion()),
        ("Correlation of a gap with the next", 0, stream.gap_correlation()),
        ("Correlation of the length with recent departures", 0, correlation),
    ]
    return ui.Screen(
        panels=[*panels, ui.comparison(rows, holds=holds, note=f"From {num(v.customers)} customers.")],
        sentence=sentence,
        broken=not holds,
        formula=formula,
        numbers={"departure_rate": rate.value, "correlation": correlation.value},
        script=f"""
            queue = mq.Queue({v.arrival}, {v.service}, servers={v.servers})
            run = queue.simulate({v.customers}, seed={v.seed}, service={v.law!r}, initial={initial!r})
            departures = mq.reversibility.Departures(run, window={WINDOW})
            departure_rate = departures.rate().value
            correlation = departures.length_correlation().value
        """,
    )


def opening_view(v: ui.Values, queue: mq.Queue) -> ui.Screen:
    holds, runs = queue.is_stable and v.start == "equilibrium", v.customers // CUSTOMERS_PER_RUN
    times = mq.reversibility.opening_departures(
        queue, figures.OPENING, runs=runs, stationary=holds, seed=v.seed
    )
    early = mq.estimates.independent_mean((times <= 1).sum(axis=1))
    firsts = figures.gap_chart(
        "The first departure", "time since opening (minutes)", times[:, 0], queue, figures.OPENING
    )
    rate = v.arrival if holds else float(mq.reversibility.departure_rate(queue, 0.5))
    sentence = f"Started in equilibrium, customers leave at rate λ = {num(v.arrival)} from the first moment."
    if not holds:
        sentence = (
            f"From an empty start nobody can leave at once. After half a minute the rate of departures is {num(rate)}, "
            f"and it only tends to λ = {num(v.arrival)}. The theorem needs equilibrium."
        )
    table = ui.comparison(
        [("Departures in the first minute", v.arrival, early)],
        holds=holds,
        note=f"From {num(runs)} openings.",
    )
    return ui.Screen(
        panels=[figures.opening_chart(queue, times, holds), firsts, table],
        sentence=sentence,
        broken=not holds,
        formula=[
            r"\text{departure rate}=\mu\cdot\text{mean number in service}",
            rf"t=0.5:\ {tex(v.service)}\cdot{tex(rate / v.service)}={tex(rate)}",
        ],
        numbers={"first_minute": early.value},
        script=f"""
            queue = mq.Queue({v.arrival}, {v.service}, servers={v.servers})
            times = mq.reversibility.opening_departures(
                queue, {figures.OPENING}, runs={runs}, stationary={holds}, seed={v.seed}
            )
            first_minute = (times <= 1).sum(axis=1).mean()
        """,
        offers={} if holds else {"Start in equilibrium": {"start": "equilibrium"}},
    )


def exercise(rng: np.random.Generator) -> ui.Exercise:
    arrival = int(rng.integers(4, 16))
    first, second = (arrival + int(spare) for spare in rng.integers(2, 12, 2))
    answer = 60 * mq.Queue(arrival, second).metrics().mean_sojourn
    return ui.Exercise(
        question=f"Travellers reach a ticket desk as a Poisson process, {arrival} an hour. It can serve {first} an "
        f"hour. All go on to one passport desk, which can serve {second} an hour. Service times are exponential. In "
        "equilibrium, what is the mean sojourn (wait plus service) at the passport desk, in **minutes**?",
        answer=answer,
        hint="What kind of stream leaves the ticket desk, and at what rate?",
        solution=f"By Burke's theorem the ticket desk sends on a Poisson stream of {arrival} an hour; its own rate "
        f"plays no part. So the passport desk is M/M/1, with mean sojourn $1/({second}-{arrival})$ hours, or "
        f"**{num(answer)}** minutes.",
    )


LESSON = ui.Lesson(
    title="What comes out of a queue?",
    lead="Customers arrive at rate λ, and each of c servers works at rate μ. Drag μ and watch the gaps "
    "between departures. Then drag it down until cμ is below λ.",
    controls=(
        ui.Slider("service", "Service rate μ", 1.5, 0.25, 4, 0.05, unit="per min"),
        ui.Slider("arrival", "Arrival rate λ", 1.0, 0.2, 2, 0.05, unit="per min"),
        ui.Slider("servers", "Servers c", 1, 1, 4, 1),
        ui.Choice(
            "law",
            "Service times",
            "exponential",
            {"exponential": "Exponential", "deterministic": "All the same"},
            when=lambda v: v.view != "start",
        ),
        ui.Choice(
            "start",
            "At opening the queue is",
            "empty",
            {"empty": "Empty", "equilibrium": "In equilibrium"},
            when=lambda v: v.view == "start",
        ),
        ui.Slider("customers", "Customers simulated", 8000, 1000, 100_000, 1, log=True, folded=True),
        ui.views(stream="The departures", past="Past and present", start="Just after opening"),
    ),
    presets={
        "Passport desk": {"service": 1.5, "arrival": 1, "servers": 1, "law": "exponential"},
        "Very fast clerk": {"service": 4},
        "Bank with three tellers": {"service": 0.5, "servers": 3},
        "Car wash with a fixed cycle": {"service": 1.25, "law": "deterministic", "view": "stream"},
        "Overloaded help line": {"service": 0.5},
        "Shop that has just opened": {"start": "empty", "view": "start"},
    },
    show=show,
    why=r"""
The number in the system, $N_t$, moves on a ladder, so in equilibrium it is reversible: its film has the same
law run backwards.

Backwards, each departure is an arrival. The arrivals of the backward film are a Poisson process of rate
$\lambda$, as they are forwards. So the departures are too, whatever $\mu$ is.

The length now is independent of *future arrivals*. Those of the backward film are the *past departures* of the
forward one, so the length is independent of them as well.

The argument needs equilibrium, which rules out an empty start and overload. It needs exponential service,
or $N_t$ is not a Markov chain.
""",
    prediction=ui.Prediction(
        "An M/M/1 queue in equilibrium holds 2 customers on average. Standing at the exit, you have just seen "
        "an unusual burst of departures. How many do you expect inside now?",
        (
            ui.Answer(
                "More than 2: the server must be busy.",
                "It was busy. But those customers have now gone, and the two effects cancel exactly.",
                lambda n: n["correlation"] > 0.05,
            ),
            ui.Answer(
                "Fewer than 2: many have just left.",
                "They have, but a burst also suggests that the queue was long. The two effects cancel exactly.",
                lambda n: n["correlation"] < -0.05,
            ),
            ui.Answer(
                "Still 2.",
                "Run backwards, those departures are future arrivals, which cannot affect the length now.",
                lambda n: abs(n["correlation"]) <= 0.05,
            ),
        ),
        correct=2,
        experiment={"view": "past", "customers": 50_000},
    ),
    exercise=exercise,
)
