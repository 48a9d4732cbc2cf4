"""Finite Markov chains in continuous time."""

from .balance import BalanceSteps, balance_steps, flows
from .clocks import Races, clock_path, next_state_counts, races
from .ensembles import Ensemble, ensemble
from .jumps import jump_chain_powers, mean_stay, period, total_variation, visit_laws
from .kolmogorov import ClosedForm, backward, closed_form, difference_quotients, forward, merged_transitions
from .long_runs import Cycles, LongRun, long_run
from .model import CTMC, CommunicatingClass

__all__ = [
    "CTMC",
    "BalanceSteps",
    "ClosedForm",
    "CommunicatingClass",
    "Cycles",
    "Ensemble",
    "LongRun",
    "Races",
    "backward",
    "balance_steps",
    "clock_path",
    "closed_form",
    "difference_quotients",
    "ensemble",
    "flows",
    "forward",
    "jump_chain_powers",
    "long_run",
    "mean_stay",
    "merged_transitions",
    "next_state_counts",
    "period",
    "races",
    "total_variation",
    "visit_laws",
]
