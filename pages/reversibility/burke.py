"""Burke's theorem: what leaves an M/M/c queue in equilibrium, and three ways to break it."""

from dataclasses import replace

import numpy as np

import mq_core as mq
from mq_ui import kit as ui
from mq_ui.text import num, tex

from ._burke_views import long_run_view, opening_view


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
