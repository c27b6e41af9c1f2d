import ast
import doctest
import glob
import inspect
import json
import math
import re
import shlex
import shutil
from importlib import import_module
from pathlib import Path

import nbclient
import nbformat
import pytest
import xarray
from matplotlib import pyplot

import sim

ROOT = Path(__file__).parents[1]
MANUAL = sorted(path for path in (ROOT / "docs").rglob("*.md") if "_build" not in path.parts)
PAGES = {path.stem: path for path in [ROOT / "README.md", *MANUAL]}
TEXTS = {name: path.read_text(encoding="utf-8") for name, path in PAGES.items()}


def samples(page, languages):
    return re.findall(rf"```({languages})\n(.*?)```", TEXTS[page], re.DOTALL)


SCENARIOS = [text for _, text in samples("scenarios", "yaml") + samples("basin", "yaml")]


@pytest.mark.slow
@pytest.mark.parametrize("text", SCENARIOS, ids=[text.split()[1] for text in SCENARIOS])
def test_the_scenarios_in_the_manual_run(simulate, tmp_path, text):
    (tmp_path / "sample.yaml").write_text(text, encoding="utf-8")
    statuses = {check.status for check in simulate(tmp_path / "sample.yaml").checks}
    assert "pass" in statuses
    assert "fail" not in statuses


def only_what_is_compared(command):
    """A real case is compared at its gauges or by its sea states. Its other parts would take most of the time."""
    unused = "ocean.records=false" if ".track=" in command else "particles.positions=[]"
    return ["--set", "grid=none", "--set", unused]


@pytest.mark.slow
@pytest.mark.usefixtures("no_summary")
@pytest.mark.parametrize("page", [page for page in PAGES if page != "performance" and samples(page, "sh|python")])
def test_the_commands_and_code_of_a_page_run(wavefield, first_run, request, capsys, page):
    for name, text in re.findall(r"Save this as `(.*?)`.*?```yaml\n(.*?)```", TEXTS[page], re.DOTALL):
        Path(name).write_text(text, encoding="utf-8")
    Path("run7.csv").write_text("time,wp1\n0,1\n0.1,2\n0.2,1\n0.3,0\n")
    Path("one-column.dat").write_text("1\n2\n1\n0\n")
    if "outputs/tank-front/result.h5" in TEXTS[page]:
        shutil.copytree(first_run("tank-front").parent, "outputs/tank-front")
    request.addfinalizer(lambda: pyplot.close("all"))
    ran, namespace = 0, {}
    for language, text in samples(page, "sh|python"):
        if language == "python":
            exec(text, namespace)
            # The comment after a print is what it prints.
            assert capsys.readouterr().out.splitlines() == re.findall(r"print\(.*\)  # (.*)", text)
            ran += 1
        for line in re.findall(r"^wavefield ([^>\n]*)", text, re.MULTILINE):
            if "$DATA" in line:
                line = line.replace("$DATA", request.getfixturevalue("measured_data").as_posix())
            words = shlex.split(line.replace("docs/", f"{ROOT.as_posix()}/docs/"), comments=True)
            words = [each for word in words for each in (sorted(glob.glob(word)) if "*" in word else [word])]  # noqa: PTH207
            # The films have tests of their own.
            lighter = ["--no-animation", *(only_what_is_compared(line) if page == "validation" else [])]
            status, _, error = wavefield(*words, *(lighter if words[0] == "run" else []))
            assert status == 0, (line, error)
            ran += 1
    assert ran


@pytest.mark.slow
@pytest.mark.parametrize("name", ["tank", "forecast", "teaching"])
def test_a_notebook_runs_and_draws(name, tmp_path):
    notebook = nbformat.read(ROOT / "docs" / "notebooks" / f"{name}.ipynb", as_version=4)
    nbclient.NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert any("image/png" in output.get("data", ()) for output in outputs)
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", TEXTS[page]):
        path = PAGES[page].parent / target if target else PAGES[page]
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", TEXTS[path.stem], re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_the_interface_page_names_everything_public():
    assert [name for name in sim.__all__ if not re.search(rf"`sim\.{name}\b", TEXTS["interface"])] == []


def test_the_index_lists_every_page():
    linked = set(re.findall(r"\((?:[\w-]+/)?([\w-]+\.md)\)", TEXTS["index"]))
    assert linked | {"index.md"} == {page.name for page in MANUAL}
    assert len(PAGES) == len(MANUAL) + 1, "two pages share a name"


CASES = re.findall(r"\| `wavefield (.*?)` \| (.*?) \|", TEXTS["calculator"])


@pytest.mark.slow
@pytest.mark.usefixtures("no_summary")
@pytest.mark.parametrize(("command", "answers"), CASES, ids=[command for command, _ in CASES])
def test_classroom_cases(wavefield, command, answers):
    status, out, err = wavefield(*shlex.split(command), "--json")
    if answers.startswith("blocked"):
        assert (status, "blocking current is -3.1" in err) == (2, True)
        return
    report = json.loads(out)
    expected = {name: float(value) for name, value in re.findall(r"`(\w+)` ([\d.]+)", answers)}
    assert expected
    assert {name: report.get("facts", report)[name] for name in expected} == pytest.approx(expected, rel=1e-5)


def test_the_theory_page_names_everything_public():
    assert [name for name in sim.theory.__all__ if f"`{name}" not in TEXTS["theory-library"]] == []


@pytest.mark.parametrize("page", [path.stem for path in MANUAL if path.parent.name in ("tutorials", "how-to")])
def test_a_guide_opens_with_a_picture(page):
    assert TEXTS[page].split("\n\n")[1].startswith("![")


def test_the_figures_are_small_and_all_shown():
    figures = list((ROOT / "docs" / "figures").glob("*.png"))
    assert sum(path.stat().st_size for path in figures) < 1.5e6
    assert {path.name for path in figures} == set(re.findall(r"figures/([\w-]+\.png)", "".join(TEXTS.values())))


def test_a_tree_hides_the_x_of_a_group_as_the_manual_warns(result_of):
    with result_of("orbits-deep") as result, xarray.open_datatree(result.path, engine="netcdf4") as tree:
        assert tree["particles/x"].shape == tree["gauges/x"].shape == result.x.shape


WAVE = sim.theory.Wave(0.1, 15)
SPECTRUM = sim.theory.Spectrum([0.1, 0.2], [1, 2])
THEORY = {name: getattr(owner, name) for owner in (WAVE, SPECTRUM, sim.theory) for name in dir(owner)}
SIGNATURES = sorted(
    {
        (name, arguments)
        for page, text in TEXTS.items()
        for name, arguments in re.findall(r"`([\w.]+)\(([^`]*)\)`", text)
        if name.startswith(("sim.", "result.", "model.")) or page == "theory-library"
    }
)
# For the parameters that cannot be 0.5.
VALUES = {"name": "deep", "frequency": [0.1, 0.2], "density": [1, 2], "z": -0.2, "error": 0.01, "peak_period": 8}


def function_named(name):
    first, *rest = name.split(".")
    found = ({"sim": sim, "result": sim.Result, "model": sim.Model} | THEORY)[first]
    for part in rest:
        found = getattr(found, part)
    # Bound to anything, a method's signature has no self.
    return found.__get__(object()) if first in ("result", "model") else found


@pytest.mark.parametrize(("name", "arguments"), SIGNATURES)
def test_a_signature_in_the_manual_is_true(name, arguments):
    function, namespace = function_named(name), {"inf": math.inf}
    real = inspect.signature(function)
    try:
        exec(f"def shown({arguments}): pass", namespace)
    except SyntaxError:  # A call, with values.
        call = ast.parse(f"shown({arguments})", mode="eval").body
        real.bind(*call.args, **{keyword.arg: keyword.value for keyword in call.keywords})
        return
    shown = inspect.signature(namespace["shown"]).parameters
    for position, each in enumerate(shown.values()):
        assert each.kind == real.parameters[each.name].kind
        assert each.default in (each.empty, real.parameters[each.name].default)
        assert each.kind != each.POSITIONAL_OR_KEYWORD or each.name == list(real.parameters)[position]
    keywords = {
        key: VALUES.get(key, 0.5) if each.default is each.empty else each.default
        for key, each in shown.items()
        if each.kind != each.VAR_KEYWORD
    }
    real.bind(**keywords)
    if function.__module__.startswith("sim.theory"):
        function(**keywords)


MODULES = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for path in sorted((ROOT / "sim").rglob("*.py"))
    if ">>> " in path.read_text(encoding="utf-8")
]
EXAMPLES = {
    test.name: test
    for module in MODULES
    for test in doctest.DocTestFinder().find(import_module(module), globs={"sim": sim})
    if test.examples
}


@pytest.mark.slow
@pytest.mark.parametrize("name", EXAMPLES)
@pytest.mark.usefixtures("no_summary")
def test_the_example_in_a_docstring_runs(name, tmp_path, monkeypatch, request):
    monkeypatch.chdir(tmp_path)
    request.addfinalizer(lambda: pyplot.close("all"))
    report = []
    assert not doctest.DocTestRunner(verbose=False).run(EXAMPLES[name], out=report.append).failed, "".join(report)


def test_every_public_function_has_its_parameters_and_an_example():
    # `show` opens a window, and takes what `animate` takes.
    public = [getattr(sim, name) for name in sim.__all__ if name != "show"]
    for function in filter(inspect.isfunction, public):
        assert f"{function.__module__}.{function.__name__}" in EXAMPLES
        assert [name for name in inspect.signature(function).parameters if f"{name}: " not in function.__doc__] == []
