"""Exact blocking on 3 links of 50 circuits with 6 call types, here and in line-solver."""

import numpy as np

import mq_core as mq

CAPACITIES = [50, 50, 50]
# A local type on each link, and a through type on each pair of links.
DEMANDS = [[1, 0, 0, 1, 0, 1], [0, 1, 0, 1, 1, 0], [0, 0, 1, 0, 1, 1]]
LOADS = [20.0, 22.0, 18.0, 12.0, 10.0, 14.0]


def ours() -> float:
    """The mean of the six blocking chances."""
    return float(mq.LossNetwork(CAPACITIES, DEMANDS, LOADS).blocking().mean())


def peer() -> float:
    from line_solver.api.lossn.manjunath import lossn_manjunath

    _, blocking, _, _ = lossn_manjunath(np.array(LOADS), np.array(DEMANDS), np.array(CAPACITIES))
    return float(blocking.mean())
