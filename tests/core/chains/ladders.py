"""Chains whose laws are known, for the tests of the solvers."""

import numpy as np
from scipy import sparse

import mq_core as mq


def chain_of(rates):
    if sparse.issparse(rates):
        return mq.CTMC(rates - sparse.diags_array(np.ravel(rates.sum(axis=1))))
    return mq.CTMC(rates - np.diag(np.sum(rates, axis=1)))


def ladder(size, up, down=1):
    return sparse.diags_array([np.ones(size - 1) * up, np.ones(size - 1) * down], offsets=[1, -1])


def geometric(size, ratio):
    weights = ratio ** (np.arange(size) - (size - 1.0) * (ratio > 1))
    return weights / weights.sum()
