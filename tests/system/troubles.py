"""Made-up recordings with the troubles of a real rig. No simulator of ours has a part in them."""

import numpy as np


def rounded(phase, width):
    return np.where((phase > 0) & (phase < width), np.sin(np.pi * phase / width) ** 2, 0)


def sharp(phase, width):
    """A quick fall, and an exponential recovery."""
    phase = np.maximum(phase, 0)
    shape = (1 - np.exp(-((phase / (0.15 * width)) ** 2))) * np.exp(-phase / (0.45 * width))
    return shape / shape.max()


def squared(phase, width):
    return (np.tanh(phase / 0.15) - np.tanh((phase - 0.7 * width) / 0.3)) / 2


class Recording:
    """Beats at 5 to 20 a minute, whose periods vary by 2 to 12 %, filmed at 8 to 30 Hz."""

    def __init__(self, seed, troubles=(), rate=None):
        chance = self.chance = np.random.default_rng(seed)
        self.time = np.arange(0, chance.uniform(90, 150), 1 / (rate or chance.uniform(8, 30)))
        self.edd, period = chance.uniform(80, 250), 60 / chance.uniform(5, 20)
        self.depth = self.edd * chance.uniform(0.07, 0.45)
        periods = period * (1 + chance.uniform(0.02, 0.12) * chance.normal(size=80).clip(-2.5, 2.5))
        onsets = periods.cumsum() - chance.uniform(0, period)
        self.onsets = onsets[onsets < self.time[-1]]
        self.shares = np.ones(len(self.onsets))
        for trouble in (name for name in troubles if name in OF_BEATS):
            OF_BEATS[trouble](self)
        shape = chance.choice([rounded, sharp, squared])
        width = chance.uniform(1.2, min(3, 0.7 * period))
        beats = sum(k * shape(self.time - at, width) for at, k in zip(self.onsets, self.shares))
        noise = chance.uniform(0.2, min(2, self.depth / 10))
        self.diameter = self.edd - self.depth * beats + chance.normal(0, noise, len(self.time))
        for trouble in (name for name in OF_TRACE if name in troubles):
            OF_TRACE[trouble](self)
        self.diameter = np.round(self.diameter, chance.choice([0, 1, 1, 3]))
        self.frequency = 60 / np.diff(self.onsets).mean()

    def moment(self):
        return self.chance.uniform(0.15, 0.8) * self.time[-1]

    def spans(self, most):
        for start in self.chance.uniform(0, self.time[-1], self.chance.integers(2, most)):
            yield start, self.chance.uniform(0.1, 0.5)


def uneven(r):
    r.shares = r.chance.uniform(r.chance.uniform(0.3, 0.6), 1, len(r.onsets))


def alternating(r):
    r.shares[::2] = r.chance.uniform(0.35, 0.7)


def bursts(r):
    is_kept = np.arange(len(r.onsets)) % 7 < 4
    r.onsets, r.shares = r.onsets[is_kept], r.shares[is_kept]


def shift(r):
    way = np.clip((r.time - r.moment()) / r.chance.uniform(2, 15), 0, 1)
    r.diameter += r.chance.choice([-1, 1]) * r.chance.uniform(0.15, 0.4) * r.edd * way


def drift(r):
    swing = np.sin(2 * np.pi * r.time / r.chance.uniform(60, 400) + r.chance.uniform(0, 7))
    r.diameter += r.chance.uniform(0.03, 0.15) * r.edd * swing


def large_event(r):
    size = r.chance.uniform(3, 6) * r.depth
    r.diameter += max(0, size + r.depth - 0.7 * r.edd)
    r.diameter -= size * rounded(r.time - r.moment(), r.chance.uniform(2, 15))


def ripple(r):
    cycles = r.chance.uniform(0.5, 2.5) * (r.time + 0.3 * np.sin(r.time / 7))
    r.diameter += r.chance.uniform(0.05, 0.2) * r.depth * np.sin(2 * np.pi * cycles)


def spikes(r):
    is_rounded = r.chance.random() < 0.3
    for start, length in r.spans(20):
        shape = rounded(r.time - start, length)
        size = r.chance.choice([-1, 1]) * r.chance.uniform(0.1, 0.5) * r.edd
        r.diameter += size * (shape if is_rounded else shape > 0)


def dropouts(r):
    mark = r.chance.choice([0, np.nan, 5])
    for start, length in r.spans(20):
        r.diameter[(r.time > start) & (r.time < start + length)] = mark


def held(r):
    repeats = r.chance.uniform(1.5, min(6, 0.3 / r.time[1]))
    r.diameter = r.diameter[(np.arange(len(r.time)) // repeats * repeats).astype(int)]


OF_BEATS = {trouble.__name__: trouble for trouble in (uneven, alternating, bursts)}
OF_TRACE = {t.__name__: t for t in (shift, drift, large_event, ripple, spikes, dropouts, held)}
TROUBLES = ["uneven", "alternating", *OF_TRACE]


def troubled(seed):
    """With one or two troubles, and their names."""
    names = np.random.default_rng([seed, 1]).choice(TROUBLES, 1 + seed % 2, replace=False)
    return Recording(seed, list(names)), list(names)
