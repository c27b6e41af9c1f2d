"""Ours beside the peers, in one run: ``make bench``, or some rows, as in ``python -m tests.benchmarks.bench film``."""

import compileall
import os
import platform
import sys
import tempfile
from pathlib import Path

import numpy as np

import sim
from sim.engine.fields.free_waves import FreeWaves
from sim.engine.particles.advection import advect
from sim.engine.summation.clock import Clock
from sim.engine.summation.stepper import sample
from tests.benchmarks.basin import basin, basin_cylinder
from tests.benchmarks.long_table import long_table
from tests.benchmarks.ordinary import advected, beach, exercise, filmed, heavy, long_record, rings, steep_sea, sweep
from tests.benchmarks.timing import best, faster, process, report, run, slower
from tests.benchmarks.wind_file import wind_file

HERE = Path(__file__).parent
G = 9.81


def deep_sea(count, rms=0.5):
    rng = np.random.default_rng(0)
    omega = np.sort(rng.uniform(0.3, 3, count))
    return FreeWaves(omega, omega**2 / G, rms * np.sqrt(2 / count) * np.exp(2j * np.pi * rng.random(count)), np.inf)


def mhkit_record(frequency, clock, method):
    import pandas as pd
    from mhkit.wave.resource import surface_elevation

    spectrum, times = pd.DataFrame({"sea": np.ones(frequency.size)}, index=frequency), clock.times()
    return lambda: surface_elevation(spectrum, times, seed=0, method=method)


def field():
    waves, clock, x = deep_sea(2000), Clock(0.0, 0.1, 20_000), np.linspace(0, 4000, 2000)
    ours, eta = best(lambda: sample(waves, clock, x)), sample(waves, clock, x)
    in_time, in_space = (
        np.outer(clock.times(), waves.omega),
        np.outer(waves.wavenumber, x) + np.angle(waves.amplitude)[:, None],
    )
    left = np.hstack([np.cos(in_time), np.sin(in_time)])
    right = np.vstack([np.cos(in_space), np.sin(in_space)]) * np.tile(np.abs(waves.amplitude), 2)[:, None]
    error = np.abs(eta - left @ right).max() / eta.std()
    work = f"η, 2,000 × 20,000 (error {error:.0e})"
    slower(work, ours, "a copy", best(eta.copy), 4)
    record = mhkit_record(np.arange(2000) / 2000, clock, "ifft")
    record()
    faster(work, ours, "MHKiT's FFT", best(lambda: [record() for _ in x] and None, 1), 20)
    faster(work, ours, "one BLAS product", best(lambda: left @ right, 2), 10)


def gauge():
    waves, clock = deep_sea(2000), Clock(0.0, 0.1, 20_000)
    theirs = best(mhkit_record(waves.omega / (2 * np.pi), clock, "sum_of_sines"), 2)
    faster("One gauge", best(lambda: sample(waves, clock, np.ones(1))), "MHKiT's sum", theirs, 200)


def wavenumbers():
    from linearwavetheory import inverse_intrinsic_dispersion_relation as inverse
    from linearwavetheory.settings import physics_options

    omega, physics = np.linspace(0.05, 6, 10**6), physics_options(wave_type="gravity", grav=G)
    k = sim.theory.wavenumber(omega, 20.0)
    work = f"10⁶ wavenumbers (error {np.abs(G * k * np.tanh(20 * k) / omega**2 - 1).max():.0e})"
    ours, theirs = best(lambda: sim.theory.wavenumber(omega, 20.0)), best(lambda: inverse(omega, 20.0, physics))
    faster(work, ours, "linearwavetheory", theirs, 3)


def particles():
    waves, clock = deep_sea(200, rms=0.15), Clock(0.0, 0.0625, 2001)
    rest = np.array([np.linspace(0, 500, 1000), -10 * np.random.default_rng(1).random(1000)])
    paths = {}

    def ours():
        paths["ours"] = np.concatenate([path for _, path in advect(waves, clock, rest, (0, 0), clock.step)])

    def velocity(moment, at):
        phase = np.outer(at[0], waves.wavenumber) + (np.angle(waves.amplitude) - waves.omega * moment)
        size = np.exp(np.outer(at[1], waves.wavenumber)) * (waves.omega * np.abs(waves.amplitude))
        return np.array([np.einsum("pc,pc->p", size, wave(phase)) for wave in (np.cos, np.sin)])

    def plain():
        at, step = paths["ours"][0], clock.step
        for moment in clock.times()[:-1]:
            first = velocity(moment, at)
            second = velocity(moment + step / 2, at + step / 2 * first)
            third = velocity(moment + step / 2, at + step / 2 * second)
            at = at + step / 6 * (first + 2 * second + 2 * third + velocity(moment + step, at + step * third))
        paths["plain"] = at

    mine, theirs = best(ours, 1), best(plain, 1)
    error = np.abs(paths["ours"][-1] - paths["plain"]).max()
    faster(f"1,000 advected particles (apart by {error:.0e} m)", mine, "plain RK4", theirs, 5)


def film():
    import imageio_ffmpeg
    import matplotlib
    from matplotlib.animation import FFMpegWriter, FuncAnimation

    from sim.plots.film.timeline import timeline_of
    from sim.plots.film.writer import FONT_SIZE, new_figure, set_stage
    from sim.plots.style import styled
    from sim.scenario.animation import Animation

    matplotlib.rcParams["animation.ffmpeg_path"] = imageio_ffmpeg.get_ffmpeg_exe()
    options = Animation(speed=4)
    with tempfile.TemporaryDirectory() as folder, sim.run("tank-front", folder, animation=False) as result:
        timeline = timeline_of(result, options)

        def theirs():
            with styled("light", FONT_SIZE):
                stage = set_stage(new_figure(options), result, options, timeline.span, timeline.speed)
                FuncAnimation(stage.figure, stage.show, timeline.times).save(f"{folder}/plain.mp4", FFMpegWriter(30))

        ours = best(lambda: sim.animate(result, speed=4), 2)
        faster(f"The tank view, {timeline.times.size} frames", ours, "FuncAnimation.save", best(theirs, 1), 8)


def start_up():
    # As an install does; a checkout may be set not to keep its bytecode.
    compileall.compile_dir(Path(sim.__file__).parent, quiet=1)
    pairs = [(run("tank-front")[0], process("-c", "import numpy, h5py, matplotlib.pyplot")[0]) for _ in range(7)]
    ours, theirs = np.min(pairs, axis=0)
    slower("`run tank-front --no-animation`", ours, "the imports", theirs, 2.7)


def long_sea():
    (seconds, memory), (longer, more) = (
        run(HERE / "long-sea.yaml"),
        run(HERE / "long-sea.yaml", "--set", "time.duration=30 h"),
    )
    report("A tank's 3 h sea, seconds", f"{seconds:.3g} s", "", "", seconds, "≤30")
    report("The same, megabytes", f"{memory:.0f} MB", "", "", memory, "≤600")
    slower("The same for 30 h", longer, "3 h", seconds, 12)
    report("The same, memory", f"{more:.0f} MB", "3 h", f"{memory:.0f} MB", more / memory, "≤1.5")


def forecast():
    seconds, memory = run(HERE / "pacific.yaml")
    report("A 14-day forecast for 10 sites, seconds", f"{seconds:.3g} s", "", "", seconds, "≤10")
    report("The same, megabytes", f"{memory:.0f} MB", "", "", memory, "≤1000")


# Whole processes come first, since a child is charged with the memory that its parent has at its start.
PROCESSES = (start_up, long_sea, forecast, wind_file, long_table, long_record, heavy, rings, filmed, exercise, sweep)
ROWS = (*PROCESSES, basin, advected, beach, steep_sea, field, gauge, wavenumbers, particles, film, basin_cylinder)

if __name__ == "__main__":
    print(f"Python {platform.python_version()}, NumPy {np.__version__}, {os.cpu_count()} cores, {platform.machine()}\n")
    print("| Work | Ours | Against | Figure | Target | |\n|---|---|---|---|---|---|")
    for row in ROWS:
        if row.__name__ in (sys.argv[1:] or [row.__name__]):
            row()
