"""Gauge records with second-order bound waves, in Sharma and Dean's own form, for expected values."""

import numpy as np

from tests.textbook import G, wavenumber


def kernels(k, depth):
    """For signed k: η₂ = Σ Σ aᵢ aⱼ [plus · cos(ψᵢ + ψⱼ) + minus · cos(ψᵢ − ψⱼ)]."""
    k1, k2 = k[:, None], k[None, :]
    r1, r2 = k1 * np.tanh(k1 * depth), k2 * np.tanh(k2 * depth)
    for sign in (1, -1):
        roots, joint, mixed = np.sqrt(r1) + sign * np.sqrt(r2), k1 + sign * k2, k1 * k2 - sign * r1 * r2
        forcing = roots * (np.sqrt(r2) * (k1**2 - r1**2) + sign * np.sqrt(r1) * (k2**2 - r2**2)) + 2 * roots**2 * mixed
        detuning = np.where(roots == 0, np.inf, roots**2 - joint * np.tanh(joint * depth))
        yield ((forcing / detuning - mixed) / np.sqrt(r1 * r2) + r1 + r2) / 4


def random_sea(places, depth, height, period, reflection, seed, waves=100, bound=1.0):
    """Time and η of one repeat of a JONSWAP sea and its reflection. ``bound`` scales the bound waves."""
    rng, count = np.random.default_rng(seed), 20 * waves
    bins = np.arange(round(0.6 * waves), round(2.5 * waves))
    f = bins / waves
    density = f**-5 * np.exp(-1.25 / f**4) * 3.3 ** np.exp(-((f - 1) ** 2) / (2 * np.where(f < 1, 0.07, 0.09) ** 2))
    sizes = height * np.sqrt(density / density.sum() / 8) * np.exp(2j * np.pi * rng.random(f.size))
    k = np.array([wavenumber(period / each, depth) for each in f])
    # The reflection is from an end five peak wavelengths on.
    end = max(places) + 10 * np.pi / wavenumber(period, depth)
    sizes, k, bins = np.r_[sizes, reflection * sizes * np.exp(2j * k * end)], np.r_[k, -k], np.r_[bins, bins]
    plus, minus = kernels(k, depth)
    lines = np.zeros((len(places), count), dtype=complex)
    for line, x in zip(lines, places, strict=True):
        here = sizes * np.exp(1j * k * x)
        np.add.at(line, bins, here)
        np.add.at(line, np.add.outer(bins, bins), bound * plus * np.outer(here, here))
        np.add.at(line, np.subtract.outer(bins, bins), bound * minus * np.outer(here, here.conj()))
    lines[:, 0] = 0
    return np.arange(count) * period / 20, np.fft.fft(lines).real.T


def stokes_waves(places, depth, height, period, reflection, free=0.0, seconds=20.0, third_order=False):
    """Time, η, and the height of the incident wave's bound second harmonic. ``free`` is that of a free one."""
    time, a, k = np.arange(0, seconds, 0.02)[:, None], height / 2, wavenumber(period, depth)
    if third_order:
        for _ in range(50):
            tanh = np.tanh(k * depth)
            speeding = 1 + (k * a) ** 2 * (9 - 10 * tanh**2 + 9 * tanh**4) / (8 * tanh**4)
            k = (k + (2 * np.pi / period) ** 2 / (G * tanh * speeding)) / 2
    second = k * np.cosh(k * depth) * (2 + np.cosh(2 * k * depth)) / (4 * np.sinh(k * depth) ** 3)
    x, turn = np.array(places), 2 * np.pi * time / period
    eta = free / 2 * np.cos(wavenumber(period / 2, depth) * x - 2 * turn + 2)
    for size, phase in ((a, k * x - turn), (reflection * a, k * x + turn + 0.7)):
        eta = eta + size * np.cos(phase) + second * size**2 * np.cos(2 * phase)
    return time[:, 0], eta, 2 * second * a**2


def lab_file(folder, time, eta, places):
    """The first two arguments of `sim.reflect`."""
    header = ",".join(["t [s]", *(f"g{n} [m]" for n in range(len(places)))])
    np.savetxt(folder / "lab.csv", np.column_stack([time, eta]), delimiter=",", header=header, comments="")
    return folder / "lab.csv", {f"g{n}": x for n, x in enumerate(places)}
