"""From rules to an answer: against Storm, and at ten times the size. Times are CPU seconds in one process."""

import multiprocessing
import resource
import statistics
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from threadpoolctl import threadpool_limits

import mq_core as mq

from .harness import Figures
from .rule_models import Model, kanban, line, polling, tandem

SUITE = [tandem(63), tandem(127), kanban(2), kanban(3), polling(8), polling(12)]
GROWTH = [
    (line(24_999), line(249_999)),
    (line(157, 157), line(499, 499)),
    (tandem(111), tandem(352)),
    (line(49, 49, 9), line(157, 157, 9)),
    (line(28, 28, 29), line(62, 62, 61)),
    (line(*[4] * 5, 7), line(*[7] * 5, 6)),
    (polling(10), polling(13)),
]


def ours(model: Model) -> tuple[float, mq.RuleChain]:
    rules = mq.RuleChain(*model.arguments())
    return float(
        rules.chain.stationary() @ mq.Formula(model.measure, rules.variables)(*rules.values.T)
    ), rules


def storm(model: Model) -> tuple[float, int]:
    """Storm's parsing, building and long-run average, all with its default settings."""
    import stormpy

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.sm")
        path.write_text(model.prism())
        program = stormpy.parse_prism_program(str(path), prism_compatibility=True)
    questions = stormpy.parse_properties('R{"measure"}=? [ LRA ]', program)
    built = stormpy.build_model(program, questions)
    result = stormpy.model_checking(built, questions[0])
    return float(result.get_finite_value_vector()[built.initial_states[0]]), built.nr_states


def run() -> Figures:
    figures, ratios = [], []
    with threadpool_limits(1):
        for model in SUITE:
            seconds, (answer, rules) = _timed(partial(ours, model))
            what = f"{model.name}, {len(rules.values):,} states"
            try:
                peer_seconds, (peer_answer, states) = _timed(partial(storm, model))
            except ImportError:
                figures.append((what, f"{seconds:.3f} s; stormpy is not installed"))
                continue
            if states != len(rules.values) or abs(peer_answer / answer - 1) > 1e-5:
                raise AssertionError(f"{what}: Storm has {states:,} states and {peer_answer}, not {answer}")
            ratios.append(peer_seconds / seconds)
            answers = f"answers {answer:.9g} and {peer_answer:.9g}"
            figures.append(
                (what, f"{ratios[-1]:.1f}× ({seconds:.3f} s against {peer_seconds:.2f} s; {answers})")
            )
    if ratios:
        figures.append(("Geometric mean", f"{statistics.geometric_mean(ratios):.1f}×"))
    return figures


def run_growth() -> Figures:
    """Each size runs in a new process, so that the peak of resident memory is its own."""
    with multiprocessing.get_context("forkserver").Pool(1, maxtasksperchild=1) as pool:
        return [(pair[0].name, "; ".join(pool.apply(_cost, [model]) for model in pair)) for pair in GROWTH]


def _cost(model: Model) -> str:
    with threadpool_limits(1):
        seconds, (_, rules) = _timed(partial(ours, model), 1)
    size, peak = len(rules.values), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
    moves = rules.chain.generator.nnz - size
    return f"{size:,} states, {moves:,} moves: {seconds:.2f} s, {peak:.0f} MB"


def _timed(job: Callable[[], tuple], repeats: int = 3) -> tuple[float, tuple]:
    times = []
    for _ in range(repeats):
        start = time.process_time()
        result = job()
        times.append(time.process_time() - start)
    return min(times), result
