"""Merging Poisson streams, and splitting one at random or in turn."""

from functools import partial

import numpy as np

import mq_core as mq
from mq_core.estimates import independent_mean
from mq_ui import kit as ui
from mq_ui.text import num, tex

from ._colour_charts import COLOURS, MINUTES, streams_chart
from ._figures import add_density, count_chart, density_chart, pairs_chart

RUNS = 1000
LONG_RUN = 1500


def show(v: ui.Values) -> ui.Screen:
    return merge(v) if v.view == "merge" else split(v)


def merge(v: ui.Values) -> ui.Screen:
    rates = [v.rate, v.second, v.third]
    parts = [mq.PoissonProcess(rate) for rate in rates]
    total = parts[0].merged(*parts[1:])
    runs = [part.simulate(MINUTES, (v.seed, index), runs=RUNS) for index, part in enumerate(parts)]
    first, *others = (part.simulate(LONG_RUN, (v.seed, index)) for index, part in enumerate(parts))
    counts, gaps, mean = (
        runs[0].merged(*runs[1:]).counts(),
        first.merged(*others).gaps(),
        total.rate * MINUTES,
    )
    rows = [
        (f"Mean count in {MINUTES} minutes", mean, independent_mean(counts)),
        ("Its variance", mean, mq.poisson.sample_variance(counts)),
        ("Mean gap (min)", 1 / total.rate, independent_mean(gaps)),
    ]
    axis = ui.Axis("gap (minutes)", 0, 1.5)
    return ui.Screen(
        panels=[
            streams_chart("Three streams, and all their events together", runs, merging=True),
            count_chart(f"The merged count in {MINUTES} minutes", "count", counts, mean, 50, "Poisson law"),
            density_chart(
                "The merged gaps", axis, 5 if total.rate < 5.6 else 8, gaps, total.gap_pdf, "exponential law"
            ),
            ui.comparison(rows, title="The merged stream: exact beside simulated"),
        ],
        sentence=f"Together the streams make one Poisson process, of rate {num(total.rate)} a minute. Each of its "
        f"events is green with chance {num(v.rate / total.rate)}, whatever came before.",
        formula=[
            rf"\lambda=\lambda_1+\lambda_2+\lambda_3={'+'.join(map(tex, rates))}={tex(total.rate)}",
            rf"P(\text{{green}})=\frac{{\lambda_1}}{{\lambda}}={tex(v.rate / total.rate)}",
        ],
        numbers={"rate": total.rate, "first_count": counts[0]},
        script=f"""
            parts = [mq.PoissonProcess(rate) for rate in {rates}]
            rate = parts[0].merged(*parts[1:]).rate
            runs = [part.simulate({MINUTES}, seed=({v.seed}, index)) for index, part in enumerate(parts)]
            first_count = runs[0].merged(*runs[1:]).counts()[0]
        """,
    )


def split(v: ui.Values) -> ui.Screen:
    process, dealt = mq.PoissonProcess(v.rate), v.rule == "turn"
    share = 1 / v.colours if dealt else v.share
    chances = [share] + [(1 - share) / (v.colours - 1)] * (v.colours - 1)
    green, purple = process.split(chances)[:2]
    sources = process.simulate(MINUTES, v.seed, runs=RUNS), process.simulate(LONG_RUN, v.seed)
    runs, long = (each.deal(v.colours, v.seed) if dealt else each.split(chances, v.seed) for each in sources)
    variance, correlation = (
        process.dealt_moments(v.colours, MINUTES) if dealt else (green.rate * MINUTES, 0.0)
    )
    greens, purples = runs[0].counts(), runs[1].counts()
    seen = mq.poisson.sample_correlation(greens, purples)
    axis = ui.Axis("gap (minutes)", 0, 5)
    exact = partial(process.event_time_pdf, v.colours) if dealt else green.gap_pdf
    gaps = density_chart(
        "Gaps between green events", axis, 2 if share <= 0.5 else 3.6, long[0].gaps(), exact, "exact"
    )
    if dealt:
        add_density(gaps, green.gap_pdf, "if it were Poisson", ui.INK, "dot")
    rows = [
        (f"Mean green count in {MINUTES} minutes", green.rate * MINUTES, independent_mean(greens)),
        ("Its variance", variance, mq.poisson.sample_variance(greens)),
        ("Mean purple count", purple.rate * MINUTES, independent_mean(purples)),
        ("Correlation of green and purple", correlation, seen),
    ]
    sentence = (
        f"Green and purple are Poisson, of rates {num(green.rate)} and {num(purple.rate)}. "
        "They are independent, though they come from one stream."
    )
    formula = [
        rf"\lambda_{{\text{{green}}}}=p\lambda_1={tex(share)}\cdot{tex(v.rate)}={tex(green.rate)}",
        r"P(\text{green}=a,\ \text{purple}=b)=P(\text{green}=a)\,P(\text{purple}=b)",
    ]
    if dealt:
        sentence = (
            f"Dealt in turn, green still has rate {num(green.rate)}, but it is not Poisson: each gap is a sum of "
            f"{v.colours} exponential gaps. Nor are the colours independent: their correlation is {num(correlation)}."
        )
        formula[1] = (
            rf"\text{{variance of the count}}={tex(variance)}\ne\text{{mean}}={tex(green.rate * MINUTES)}"
        )
    return ui.Screen(
        panels=[
            streams_chart("One stream, sorted by colour", runs, merging=False),
            gaps,
            pairs_chart(("green count", "purple count"), greens, purples, round(4 + 30 * max(chances))),
            ui.comparison(rows),
        ],
        sentence=sentence,
        formula=formula,
        broken=dealt,
        offers={"Colour at random instead": {"rule": "random"}} if dealt else {},
        numbers={"rate": green.rate, "correlation": seen.value},
        script=f"""
            process = mq.PoissonProcess(rate={v.rate})
            rate = process.split({chances})[0].rate
            runs = process.simulate({MINUTES}, seed={v.seed}, runs={RUNS})
            green, purple, *others = runs.{f"deal({v.colours}" if dealt else f"split({chances}"}, seed={v.seed})
            correlation = mq.poisson.sample_correlation(green.counts(), purple.counts()).value
        """,
    )


def exercise(rng: np.random.Generator) -> ui.Exercise:
    north, south = (10 * int(rate) for rate in rng.integers(3, 10, size=2))
    percent, minutes = 5 * int(rng.integers(1, 5)), int(rng.integers(2, 7))
    road = mq.PoissonProcess(north / 60).merged(mq.PoissonProcess(south / 60))
    lorries = road.split([percent / 100, 1 - percent / 100])[0]
    chance = float(lorries.count_pmf(0, minutes))
    return ui.Exercise(
        question=f"Two independent Poisson streams of vehicles, {north} and {south} an hour, join at a bridge. Each "
        f"vehicle is a lorry with chance {percent}%. What is the **probability** of no lorry in {minutes} minutes?",
        answer=chance,
        hint="Add the rates, then keep the lorries' share.",
        solution=f"Lorries are Poisson, at ${percent / 100}\\cdot({north}+{south})={tex(60 * lorries.rate)}$ an hour. "
        f"The mean count in {minutes} minutes is {num(lorries.rate * minutes)}, so the chance of none is "
        f"$e^{{-{tex(lorries.rate * minutes)}}}$, or **{num(chance)}**.",
    )


def _splitting(v: ui.Values) -> bool:
    return bool(v.view == "split")


LESSON = ui.Lesson(
    title="What happens when streams join or part?",
    lead="Merge independent Poisson streams, or split one by giving each event a colour. Drag λ₁ and see "
    "whether the result is still Poisson.",
    controls=(
        ui.Slider("rate", "First rate λ₁", 2.0, 0.5, 4, 0.05, unit="per min"),
        ui.Slider(
            "second", "Purple rate λ₂", 1.0, 0, 2, 0.05, unit="per min", when=lambda v: not _splitting(v)
        ),
        ui.Slider("third", "Gold rate λ₃", 0.5, 0, 2, 0.05, unit="per min", when=lambda v: not _splitting(v)),
        ui.Choice(
            "rule", "Colours are given", "random", {"random": "at random", "turn": "in turn"}, when=_splitting
        ),
        ui.Slider("colours", "Colours, k", 2, 2, len(COLOURS), 1, when=_splitting),
        ui.Slider(
            "share",
            "Chance of green, p",
            0.5,
            0.1,
            0.9,
            0.05,
            help="The other colours share the rest equally.",
            when=lambda v: _splitting(v) and v.rule == "random",
        ),
        ui.views(merge="Merge", split="Split"),
    ),
    presets={
        "Three doors into one shop": {"rate": 2, "view": "merge"},
        "Traffic at a fork": {"rate": 3, "view": "split"},
        "Orders in four sizes": {"rate": 4, "colours": 4, "share": 0.4, "view": "split"},
        "Two tills take turns": {"rate": 3, "rule": "turn", "view": "split"},
    },
    show=show,
    why=r"""
**Merging.** In a short moment $h$, stream $i$ has an event with chance about $\lambda_ih$, and two at once are
negligible. So some stream has one with chance $(\lambda_1+\lambda_2+\lambda_3)h$, independently of other moments.

**Splitting.** Let the total count have mean $m$, and let each event be green with chance $p$ or purple with chance
$q=1-p$. To get $a$ green and $b$ purple, there must be $a+b$ events, coloured that way:

$$
e^{-m}\frac{m^{a+b}}{(a+b)!}\binom{a+b}{a}p^aq^b=e^{-mp}\frac{(mp)^a}{a!}\cdot e^{-mq}\frac{(mq)^b}{b!}.
$$

A product of two Poisson laws means two independent Poisson counts. More colours work the same way.

**In turn,** an event's colour depends on the one before, and the argument fails.
""",
    prediction=ui.Prediction(
        "Cars reach a fork as a Poisson process, and each tosses a coin to go left or right. In the last five minutes "
        "unusually many went left. What about the number that went right?",
        (
            ui.Answer(
                "Probably low: the left road took them.",
                "That holds if the total is fixed. Here many on the left also hints that more cars came.",
                lambda n: n["correlation"] < -0.2,
            ),
            ui.Answer(
                "No way to tell: it has its usual law.",
                "More cars in all, and a smaller share of them on the right: for a Poisson total these cancel exactly.",
                lambda n: abs(n["correlation"]) <= 0.2,
            ),
            ui.Answer(
                "Probably high: it was a busy spell.",
                "That holds if cars take the roads in turn. With coins, it may just as well have been a run of lefts.",
                lambda n: n["correlation"] > 0.2,
            ),
        ),
        correct=1,
        experiment={"view": "split", "rate": 3},
    ),
    exercise=exercise,
)
