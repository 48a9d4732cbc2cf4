"""`mq_core` against other packages, and against itself at ten times the size."""

import importlib
import time
import tracemalloc
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import sparse
from threadpoolctl import threadpool_limits

import mq_core as mq

from .harness import Figures

PEERS = {
    "M/M/1, 100,000 customers, against SimPy": "mm1_peer",
    "Jackson network, 100,000 events, against Ciw": "jackson_peer",
    "Exact blocking, 3 links, against line-solver": "loss_peer",
}


def run_peers() -> Figures:
    figures = []
    for what, name in PEERS.items():
        module = importlib.import_module(f"benchmarks.{name}")
        try:
            answers = f"answers {module.ours():.6g} and {module.peer():.6g}"
        except ImportError as error:
            figures.append((what, f"not run: {error.name} is not installed"))
            continue
        ours, peer = _best(module.ours, 30), _best(module.peer, 3)
        figures.append(
            (what, f"{peer / ours:.0f}× ({1000 * ours:.1f} ms against {1000 * peer:.0f} ms; {answers})")
        )
    return figures


def run_scaling() -> Figures:
    ring = mq.CTMC([[-1, 1, 0], [0, -1, 1], [1, 0, -1]])
    tandem = mq.JacksonNetwork([1, 0, 0], [2, 2, 2], np.eye(3, k=1))
    link = mq.LossNetwork([20, 15], [[1, 0, 1], [0, 1, 1]], [8, 5, 6])
    jobs: dict[str, tuple[int, Callable[[int], object]]] = {
        "Poisson process, events": (10**6, lambda n: mq.PoissonProcess(1).simulate(n, seed=1)),
        "chain, jumps": (10**6, lambda n: ring.simulate(n, seed=1)),
        "birth–death, jumps": (10**6, lambda n: mq.BirthDeath("1", "2").simulate(n / 2, seed=1)),
        "M/M/1, customers": (500_000, lambda n: mq.Queue(0.9, 1).simulate(n, seed=1)),
        "M/M/5, customers": (500_000, lambda n: mq.Queue(4, 1, servers=5).simulate(n, seed=1)),
        "Jackson network, events": (10**6, lambda n: tandem.simulate(n / 4, seed=1)),
        "loss network, events": (10**6, lambda n: link.simulate(n / 38, seed=1)),
        "M/M/c means, servers": (10**4, lambda n: mq.Queue(0.99 * n, 1, servers=n).metrics()),
        "dense stationary law, states": (200, lambda n: _dense_chain(n).stationary()),
        "sparse stationary law, states": (10**4, lambda n: _sparse_ladder(n).stationary()),
    }
    with threadpool_limits(1):
        return [
            (what, "; ".join(f"{n:,}: {_cost(partial(job, n))}" for n in (size, 10 * size)))
            for what, (size, job) in jobs.items()
        ]


def _dense_chain(size: int) -> mq.CTMC:
    rates = np.random.default_rng(1).random((size, size))
    return mq.CTMC(rates - np.diag(rates.sum(axis=1)))


def _sparse_ladder(size: int) -> mq.CTMC:
    rates = sparse.diags_array([np.full(size - 1, 1.0), np.full(size - 1, 1.001)], offsets=[1, -1])
    return mq.CTMC(rates - sparse.diags_array(rates.sum(axis=1)))


def _cost(job: Callable[[], object]) -> str:
    seconds = _best(job, 2)
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f"{1000 * seconds:,.1f} ms, {peak / 1e6:,.1f} MB"


def _best(job: Callable[[], object], repeats: int) -> float:
    def once() -> float:
        start = time.perf_counter()
        job()
        return time.perf_counter() - start

    return min(once() for _ in range(repeats))
