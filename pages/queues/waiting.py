"""The laws of the wait and the sojourn, and what arrivals see."""

import math

import numpy as np

import mq_core as mq
from mq_ui import kit as ui
from mq_ui.text import counted, num, percent, tex

from . import _waiting_charts as charts
from ._shared import ARRIVAL, SERVICE, STABLE, customers, load_formula, run_note, why_unstable

SYMBOLS = {
    "law": "The load $\\rho$ is the share of time the server is busy. "
    "$\\text{Exp}(r)$ is the exponential law of rate $r$, whose mean is $1/r$.",
    "mixture": "Each term is the chance of finding $n$ customers, times the Erlang density of $n$ services at the "
    "wait $x$. The sum is the density of the wait.",
    "arrivals": "The camera films all the time. An arriving customer sees only the instant before joining.",
}
REGULAR = " $\\sigma$ is the chance that a regular arrival finds the server busy."


def show(v: ui.Values) -> ui.Screen:
    queue, level = mq.Queue(v.arrival, v.service), v.percentile / 100
    run = queue.simulate(v.customers, seed=v.seed, arrivals=v.arrivals)
    regular = mq.queues.RegularArrivals(queue) if queue.is_stable and v.arrivals == "regular" else None
    seen = regular.as_seen if regular else queue if queue.is_stable else None
    if seen is None:
        panels = [charts.wait_chart(run, None, v.percentile), charts.growth_chart(run)]
    elif v.view == "law":
        panels = [charts.wait_chart(run, seen, v.percentile), charts.sojourn_chart(run, seen, v.percentile)]
    elif v.view == "mixture":
        panels = charts.mixture_charts(seen)
    else:
        panels = charts.pasta_charts(run, (regular or queue).stationary(charts.LENGTHS), seen)
    numbers = {
        "p_wait": seen.metrics().p_wait if seen else 1.0,
        "wait_percentile": seen.wait_quantile(level) if seen else math.inf,
        "simulated_p_wait": run.p_wait().value,
    }
    law = "mq.queues.RegularArrivals(queue).as_seen" if regular else "queue"
    return ui.Screen(
        panels=[*panels, table(queue, seen, run, level)],
        sentence=sentence(v, queue, seen)
        if seen
        else f"{why_unstable(queue)} No percentile of the wait settles.",
        broken=seen is not queue,
        offers={} if seen else STABLE,
        formula=formula(v, queue, seen),
        working=SYMBOLS[v.view] + REGULAR * bool(regular) if seen else "",
        numbers=numbers,
        script=f"""
            queue = mq.Queue(arrival_rate={v.arrival}, service_rate={v.service})
            seen = {law}
            p_wait = seen.metrics().p_wait if seen.is_stable else 1
            wait_percentile = seen.wait_quantile({level}) if seen.is_stable else math.inf
            simulated_p_wait = queue.simulate({v.customers}, seed={v.seed}, arrivals={v.arrivals!r}).p_wait().value
        """,
    )


def table(queue: mq.Queue, seen: mq.Queue | None, run: mq.QueueRun, level: float) -> ui.Sheet:
    labels = {
        "Share of time the server is busy": run.in_service.mean_number(),
        "Share of arrivals who must wait": run.p_wait(),
        "Mean wait (min)": run.mean_wait(),
        f"{percent(level)} of waits are within (min)": mq.queues.sample_quantile(run.waits, level),
        "Mean sojourn (min)": run.mean_sojourn(),
        f"{percent(level)} of sojourns are within (min)": mq.queues.sample_quantile(run.sojourns, level),
    }
    exact: list[float | str] = ["tends to 1"] * 2 + [math.inf] * 4
    if seen:
        means = seen.metrics()
        waits = [means.p_wait, means.mean_wait, seen.wait_quantile(level)]
        exact = [queue.load, *waits, means.mean_sojourn, seen.sojourn_quantile(level)]
    rows = [(label, value, estimate) for (label, estimate), value in zip(labels.items(), exact, strict=True)]
    return ui.comparison(rows, note=run_note(queue, len(run.arrivals)))


def sentence(v: ui.Values, queue: mq.Queue, seen: mq.Queue) -> str:
    busy, delayed, mean = percent(queue.load), percent(seen.load), counted(seen.metrics().mean_wait, "minute")
    if seen is not queue:
        return (
            f"Regular arrivals do not see time averages: the server is busy {busy} of the time, yet a share "
            f"σ = {num(seen.load)} of them find it so. Their mean wait is {mean}, against "
            f"{num(queue.metrics().mean_wait)} for Poisson arrivals."
        )
    if v.view == "arrivals":
        return (
            f"Poisson arrivals see time averages (PASTA): the server is busy {busy} of the time, and "
            f"{delayed} of arrivals find it busy. Switch to regular arrivals and the two laws part."
        )
    if v.view == "mixture":
        return (
            "Whoever finds n customers waits for n services, an Erlang time. Weighted by the chance of finding n, "
            f"the humps add up to an exponential curve of area {num(queue.load)}. The rest never wait."
        )
    longest = seen.wait_quantile(v.percentile / 100)
    prompt = f"{percent(1 - seen.load)} of customers are served at once"
    if not longest:
        return f"{prompt}, so percentile {v.percentile} of the wait is 0. The mean wait is still {mean}."
    unlucky = f"{100 - v.percentile}% wait more than {counted(longest, 'minute')}"
    return f"{prompt}. The mean wait is {mean}, and {unlucky}."


def formula(v: ui.Values, queue: mq.Queue, seen: mq.Queue | None) -> list[str]:
    if seen is None:
        return [load_formula(queue), r"P(\text{wait}\le x)\to0\text{ for every }x"]
    load, rate = tex(seen.load), tex(seen.service_rate - seen.arrival_rate)
    ratio, spare = (r"\rho", r"\mu-\lambda") if seen is queue else (r"\sigma", r"\mu-\mu\sigma")
    first = load_formula(queue) if seen is queue else rf"\sigma=e^{{-(1-\sigma)/\rho}}={load}"
    if v.view == "arrivals":
        relation = r"=\text{share of time at }n" if seen is queue else r"\text{, not the share of time}"
        return [first, rf"P(\text{{find }}n)=(1-{ratio}){ratio}^n{relation}"]
    if v.view == "mixture":
        parts = rf"\sum\nolimits_{{n\ge1}}(1-{ratio}){ratio}^n\,\frac{{\mu^nx^{{n-1}}e^{{-\mu x}}}}{{(n-1)!}}"
        return [
            first,
            rf"{{{parts}}}={{{ratio}({spare})e^{{-({spare})x}}}}={{{load}\cdot{rate}\,e^{{-{rate}x}}}}",
        ]
    return [
        first,
        rf"P(\text{{wait}}\le x)={{1-{ratio} e^{{-({spare})x}}}}={{1-{load}\,e^{{-{rate}x}}}}",
        rf"\text{{sojourn}}\sim\text{{Exp}}({spare})",
    ]


def exercise(rng: np.random.Generator) -> ui.Exercise:
    service = int(rng.integers(10, 21))
    arrival, minutes = service - int(rng.integers(1, 6)), int(rng.choice([5, 10, 15, 20, 30]))
    chance = mq.Queue(arrival, service).wait_tail(minutes / 60)
    return ui.Exercise(
        question=f"An M/M/1 help line gets {arrival} calls an hour and can answer {service} an hour. What is the "
        f"**chance** that a caller waits more than {minutes} minutes before service starts?",
        answer=chance,
        hint="A caller waits with chance ρ, and then for an Exp(μ − λ) time. Put the minutes into hours.",
        solution=rf"$P(\text{{wait}}>x)=\rho e^{{-(\mu-\lambda)x}}=\frac{{{arrival}}}{{{service}}}"
        rf"e^{{-{service - arrival}\cdot{minutes}/60}}$, which is **{num(chance)}**.",
    )


LESSON = ui.Lesson(
    title="How long will I wait, if I am unlucky?",
    lead="One server takes customers in order. Raise the arrival rate λ: fewer are served at once, and the "
    "longest waits stretch far past the mean.",
    controls=(
        ARRIVAL,
        SERVICE,
        ui.Slider("percentile", "Percentile", 90, 50, 99, 1, unit="%", when=lambda v: v.view == "law"),
        ui.Choice("arrivals", "Arrivals", "poisson", {"poisson": "Poisson", "regular": "Regular"}),
        customers(10_000, 200_000, folded=True),
        ui.views(law="Wait and sojourn", mixture="Erlang mixture", arrivals="What arrivals see"),
    ),
    presets={
        "Walk-in clinic": {"arrival": 0.8, "arrivals": "poisson"},
        "Clinic by appointment": {"arrival": 0.8, "arrivals": "regular"},
        "Quiet afternoon": {"arrival": 0.4},
        "Flu season": {"arrival": 0.92, "customers": 100_000},
    },
    show=show,
    why=r"""
The *wait* ends when service starts; the *sojourn* includes service. The load is $\rho=\lambda/\mu$.

**What you find.** A Poisson arrival is as likely in any instant, whatever the queue holds. So arrivals
find $n$ customers as often as the queue holds $n$, with chance $(1-\rho)\rho^n$. In short, Poisson
arrivals see time averages: PASTA.

**What you wait.** If $n=0$, nothing. Otherwise $n$ whole services, since the one under way has no memory.
A sum of $n$ Exp($\mu$) times has the Erlang law. Each service that ends is the last ahead of you with
chance $1-\rho$, so your wait ends at the steady rate $\mu(1-\rho)=\mu-\lambda$. The sojourn adds one
service, is never 0, and ends at that same rate.

**Regular arrivals** always come a full gap after the last one, when the queue has had time to drain.
They find a geometric law with a smaller ratio $\sigma$, the root below 1 of $\sigma=e^{-(1-\sigma)/\rho}$.
""",
    prediction=ui.Prediction(
        "Patients now come by appointment, exactly 1.25 minutes apart. Service still takes 1 minute on average, "
        "so the server is still busy 80% of the time. What share of patients must wait?",
        (
            ui.Answer(
                "80%.",
                "That is true of Poisson arrivals only. Appointments do not sample time evenly.",
                lambda n: abs(n["p_wait"] - 0.8) < 0.02,
            ),
            ui.Answer(
                "None.",
                "That needs regular service too. One long service still holds up those behind it.",
                lambda n: n["p_wait"] < 0.02,
            ),
            ui.Answer(
                "About 63%.",
                "Each patient comes a full gap after the last, just when the queue has had longest to drain.",
                lambda n: abs(n["p_wait"] - 0.63) < 0.02,
            ),
        ),
        correct=2,
        experiment={"arrivals": "regular", "view": "arrivals"},
    ),
    exercise=exercise,
)
