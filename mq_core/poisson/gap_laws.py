"""Laws of the gap between events. Each family holds the law of the time left, too."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from .._checks import Floats
from .._random import streams
from ..errors import ModelError
from .laws import erlang_pdf, scaled


@dataclass(frozen=True, eq=False)
class ErlangMixture:
    """With chance weights[i], the sum of phases[i] exponential times of rate rates[i]."""

    weights: Floats
    phases: Floats
    rates: Floats

    @property
    def mean(self) -> float:
        return float(self.weights @ (self.phases / self.rates))

    @property
    def mean_square(self) -> float:
        return float(self.weights @ (self.phases * (self.phases + 1) / self.rates**2))

    def pdf(self, times: Floats) -> Floats:
        return erlang_pdf(self.phases, self.rates, times[..., None]) @ self.weights

    def survival(self, times: Floats) -> Floats:
        return special.gammaincc(self.phases, scaled(self.rates, times[..., None])) @ self.weights

    def after(self, waited: float) -> "ErlangMixture":
        """Weigh each number of phases done so far by its Poisson chance, in logarithms."""
        parts = np.repeat(np.arange(len(self.phases)), self.phases.astype(int))
        done = np.concatenate([np.arange(count) for count in self.phases])
        rates = self.rates[parts]
        logs = special.xlogy(done, scaled(rates, waited)) - special.gammaln(done + 1)
        logs += np.log(self.weights[parts]) - scaled(rates - rates.min(), waited)
        return ErlangMixture(special.softmax(logs), self.phases[parts] - done, rates)

    def draw(self, rng: np.random.Generator, shape: tuple[int, int]) -> Floats:
        if len(self.weights) == 1:
            return rng.standard_gamma(self.phases[0], shape) / self.rates[0]
        choosing, sizing = streams(rng, 2)
        parts = np.searchsorted(np.cumsum(self.weights[:-1]), choosing.random(shape))
        return sizing.standard_gamma(self.phases[parts]) / self.rates[parts]

    def draw_covering(self, rng: np.random.Generator, count: int) -> Floats:
        """Gaps picked in proportion to their length."""
        weights = self.weights * self.phases / self.rates / self.mean
        return ErlangMixture(weights, self.phases + 1, self.rates).draw(rng, (count, 1))[:, 0]


@dataclass(frozen=True)
class Uniform:
    """Any time from 0 to `longest`."""

    longest: float

    @property
    def mean(self) -> float:
        return self.longest / 2

    @property
    def mean_square(self) -> float:
        return self.longest**2 / 3

    def pdf(self, times: Floats) -> Floats:
        return ((times >= 0) & (times <= self.longest)) / self.longest

    def survival(self, times: Floats) -> Floats:
        return (self.longest - np.clip(times, 0, self.longest)) / self.longest

    def after(self, waited: float) -> "Uniform":
        if waited >= self.longest:
            raise ModelError("No uniform gap lasts twice its mean, so nobody can have waited that long.")
        return Uniform(self.longest - waited)

    def draw(self, rng: np.random.Generator, shape: tuple[int, int]) -> Floats:
        return self.longest * rng.random(shape)

    def draw_covering(self, rng: np.random.Generator, count: int) -> Floats:
        return self.longest * np.sqrt(rng.random(count))
