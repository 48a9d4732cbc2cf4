"""The mathematics of MQ Lab: Poisson processes, Markov chains, queues and networks."""

# ruff: noqa: F401, F403
from . import birth_death, chains, estimates, networks, poisson, queues, reading, reversibility
from .birth_death import *
from .chains import *
from .errors import ModelError, NoEquilibrium, TooLarge
from .estimates import Estimate
from .networks import *
from .numerals import read_number
from .path import Path
from .poisson import *
from .queues import *
from .reading import *
