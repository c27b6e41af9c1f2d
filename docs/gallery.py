"""Makes the gallery's films and the lab's offline pages for the built site: python docs/gallery.py [NAME ...]

Only the files that are missing, or older than their scenario or the package, are made.
"""

import html
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import sim
from sim.examples import example_files, example_headline
from sim.lab.bench import builtin_benches
from sim.lab.offline import offline_page

EXTRA = Path(__file__).resolve().parent / "_build" / "extra"
"""Sphinx copies this folder into the root of the site."""
FILM_SIZE = "800x450"
FILM_RATE = 20  # frames per second
GROUPS = {"tank": "Wave tanks", "basin": "Basins", "group": "Open water", "swell": "Swell"}


def film_of(name):
    return EXTRA / "films" / f"{name}.mp4"


def lab_page_of(bench):
    return EXTRA / "lab" / f"{bench.scenario.name.lower().replace(' ', '-')}.html"


def make_film(name):
    film = film_of(name)
    with tempfile.TemporaryDirectory() as folder, sim.run(name, folder, animation=False) as result:
        sim.animate(result, film.with_suffix(".png"), size=FILM_SIZE)
        sim.animate(result, film, size=FILM_SIZE, fps=FILM_RATE)
    return film


def make_lab_page(index):
    bench = builtin_benches()[index]
    lab_page_of(bench).write_text(offline_page(bench, bench.default_stops), encoding="utf-8")
    return lab_page_of(bench)


def markdown():
    """The body of the gallery's page. It links only to the files that have been made."""
    lines = []
    if pages := [bench for bench in builtin_benches() if lab_page_of(bench).exists()]:
        lines += [
            "## The lab, in your browser",
            "",
            "These pages have sliders, and need no installation or network.",
            "",
        ]
        lines += [
            f'- <a href="lab/{lab_page_of(bench).name}">{html.escape(bench.scenario.name)}</a>' for bench in pages
        ]
    kinds = {name: sim.load(name).kind for name in example_files()}
    for kind, title in GROUPS.items():
        lines += ["", f"## {title}"]
        for name, path in example_files().items():
            if kinds[name] == kind:
                lines += _entry(name, path)
    return "\n".join(lines)


def _entry(name, path):
    # The player is taller than the film, so that its controls do not cover the picture.
    style = "width: 100%; aspect-ratio: 16 / 11; object-position: top"
    video = f'<video src="films/{name}.mp4" poster="films/{name}.png" controls preload="none" style="{style}"></video>'
    return [
        *("", f"### {name}", "", example_headline(path), ""),
        *([f"<div>{video}</div>", ""] if film_of(name).exists() else []),
        *(f"<details><summary>Its scenario: <code>wavefield examples {name}</code></summary>", ""),
        *("```yaml", path.read_text(encoding="utf-8").rstrip(), "```", "", "</details>"),
    ]


def main(names):
    package_time = max(path.stat().st_mtime for path in Path(sim.__file__).parent.rglob("*.py"))

    def is_wanted(name, target, changed=0.0):
        is_current = target.exists() and target.stat().st_mtime > max(package_time, changed)
        target.parent.mkdir(parents=True, exist_ok=True)
        return name in (names or [name]) and not is_current

    with ProcessPoolExecutor() as pool:
        jobs = [
            pool.submit(make_lab_page, index)
            for index, bench in enumerate(builtin_benches())
            if is_wanted(lab_page_of(bench).stem, lab_page_of(bench))
        ]
        jobs += [
            pool.submit(make_film, name)
            for name, path in example_files().items()
            if is_wanted(name, film_of(name), path.stat().st_mtime)
        ]
        for job in jobs:
            print(f"Made {job.result().relative_to(EXTRA)}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
