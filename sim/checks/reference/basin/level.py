"""Closed forms over a level bed. Each gives the complex amplitude of η at the points."""

import numpy as np
from scipy.special import erfc, h1vp, hankel1, jvp

from sim.arrays import ComplexArray


def plane_wave(k: float, heading: complex, points: ComplexArray) -> ComplexArray:
    return np.asarray(np.exp(1j * k * (points * heading.conjugate()).real))


def cylinder(k: float, heading: complex, points: ComplexArray, centre: complex, radius: float) -> ComplexArray:
    """MacCamy and Fuchs (1954): a plane wave, less Σ εₙ iⁿ Jₙ′(ka) Hₙ(kr) cos nθ / Hₙ′(ka)."""
    local = (points - centre) / heading
    n = np.arange(int(k * radius + 4 * np.cbrt(k * radius)) + 6)[:, None]
    weights = np.where(n, 2, 1) * 1j**n * jvp(n, k * radius) / h1vp(n, k * radius)
    scattered = np.sum(weights * hankel1(n, k * np.abs(local)) * np.cos(n * np.angle(local)), axis=0)
    return np.asarray(plane_wave(k, heading, points) - plane_wave(k, heading, np.array(centre)) * scattered)


def breakwater(k: float, heading: complex, points: ComplexArray, tip: complex, along: complex) -> ComplexArray:
    """Sommerfeld (1896), for a thin wall that runs from its tip to infinity along the unit vector ``along``.

    η = u(θ − θ₀) + u(θ + θ₀), with u(α) = ½ exp(−ikr cos α) erfc(−exp(−iπ/4) √(2kr) cos(α/2)).
    Both angles run from 0 to 2π from the wall, and the waves come from θ₀.
    """
    local = (points - tip) / along
    kr = k * np.abs(local)
    theta = np.angle(local) % (2 * np.pi)
    source = np.angle(-heading / along) % (2 * np.pi)
    total = sum(
        np.exp(-1j * kr * np.cos(angle)) * erfc(-np.sqrt(-2j * kr) * np.cos(angle / 2)) / 2
        for angle in (theta - source, theta + source)
    )
    return np.asarray(plane_wave(k, heading, np.array(tip)) * total)


def dipper(k: float, position: complex, points: ComplexArray) -> ComplexArray:
    """H₀(kr) / H₀(2π), which is 1 at a distance of one wavelength."""
    return np.asarray(hankel1(0, k * np.abs(points - position)) / hankel1(0, 2 * np.pi))


def channel_modes(
    k: float, waves: ComplexArray, size: complex, reflections: tuple[float, float | None], points: ComplexArray
) -> ComplexArray:
    """The cosine modes between walls at y = 0 and y = Im ``size``, for a paddle of equal segments on x = 0.

    ``waves`` is the amplitude that each segment would make if the whole paddle moved with it. ``reflections`` are
    those of the paddle and of the far end, which is open if None. With β = (1 − R) / (1 + R), the paddle's condition
    is ∂η/∂x + ikβη = ik × waves, and the far end's is ∂η/∂x = ikβη.
    """
    length, width = size.real, size.imag
    # The last mode has decayed by exp(−8) at a tenth of a wavelength from the paddle.
    n = np.arange(int(13 * k * width / np.pi) + 2)
    ky = n * np.pi / width
    kx = np.sqrt(k**2 - ky**2 + 0j)
    segment = width / waves.size
    centres = segment * (np.arange(waves.size) + 0.5)
    forcing = np.where(n, 2, 1) * np.sinc(ky * segment / (2 * np.pi)) * (np.cos(np.outer(ky, centres)) @ waves)
    near, far = (None if each is None else k * (1 - each) / (1 + each) for each in reflections)
    returned = np.zeros(n.size) if far is None else (kx - far) / (kx + far)
    round_trip = returned * np.exp(2j * kx * length)
    amplitude = k * forcing / waves.size / (kx * (1 - round_trip) + (near or 0.0) * (1 + round_trip))
    x, y = points.real[:, None], points.imag[:, None]
    along = np.exp(1j * kx * x) + returned * np.exp(1j * kx * (2 * length - x))
    return np.asarray((along * np.cos(ky * y)) @ amplitude)
