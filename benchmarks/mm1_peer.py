"""M/M/1 at load 0.9 for 100,000 customers, here and in SimPy. Both return the mean sojourn."""

import random
import statistics
from collections.abc import Iterator
from typing import Any

import mq_core as mq

ARRIVAL_RATE = 0.9
SERVICE_RATE = 1.0
CUSTOMERS = 100_000
SEED = 1


def ours() -> float:
    return float(mq.Queue(ARRIVAL_RATE, SERVICE_RATE).simulate(CUSTOMERS, seed=SEED).sojourns.mean())


def peer() -> float:
    import simpy

    rng = random.Random(SEED)
    env = simpy.Environment()
    server = simpy.Resource(env, capacity=1)
    sojourns = []

    def customer() -> Iterator[Any]:
        arrived = env.now
        with server.request() as turn:
            yield turn
            yield env.timeout(rng.expovariate(SERVICE_RATE))
        sojourns.append(env.now - arrived)

    def source() -> Iterator[Any]:
        for _ in range(CUSTOMERS):
            yield env.timeout(rng.expovariate(ARRIVAL_RATE))
            env.process(customer())

    env.process(source())
    env.run()
    return statistics.fmean(sojourns)
