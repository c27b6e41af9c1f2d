"""Sphinx's settings. The pages are plain Markdown: what only the site needs is added to them here."""

import inspect
import re
import sys
from pathlib import Path

from docutils import nodes
from latex2mathml.converter import convert

import sim

sys.path.insert(0, str(Path(__file__).parent))
import gallery

project = "wavefield"
release = sim.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
exclude_patterns = ["_build"]
html_theme = "furo"
html_title = f"wavefield {release}"
html_show_copyright = False
highlight_language = "text"
myst_heading_anchors = 3
myst_enable_extensions = ["dollarmath"]
# Browsers draw MathML themselves, so the equations need no script, font or network.
html_math_renderer = "mathml"
gallery.EXTRA.mkdir(parents=True, exist_ok=True)
html_extra_path = [str(gallery.EXTRA)]
default_role = "py:obj"
# The docstrings say what a parameter takes, in words and with units.
autodoc_typehints = "none"
autodoc_preserve_defaults = True
autodoc_member_order = "bysource"
toc_object_entries_show_parents = "hide"

# Users do not make these themselves, and see only these members. None is all that have a docstring.
CLASSES = {"Model": "evaluate, quantities, axes, settings", "Result": None, "Scenario": "to_data"}
HIDDEN_COLON = "\N{OBJECT REPLACEMENT CHARACTER}"


def sidebar(index: str) -> str:
    """A group for each heading of the index, with the pages that it links to."""
    trees = []
    for section in index.split("\n## ")[1:]:
        caption, pages = section.partition("\n")[0], re.findall(r"\]\(([\w/-]+)\.md\)", section)
        trees.append("\n".join(["```{toctree}", ":hidden:", f":caption: {caption}", "", *pages, "```"]))
    return "\n\n".join(trees)


def api() -> str:
    public = {name: getattr(sim, name) for name in sim.__all__}
    functions = [f".. autofunction:: sim.{name}" for name, each in public.items() if inspect.isfunction(each)]
    classes = [f".. autoclass:: sim.{name}()\n   :members: {CLASSES[name] or ''}" for name in CLASSES]
    others = [name for name, each in public.items() if inspect.isclass(each) and name not in CLASSES]
    sections = {
        "Functions": functions,
        "Classes": classes + [f".. autoclass:: sim.{name}" for name in others],
        "Theory": [".. automodule:: sim.theory\n   :members:\n   :undoc-members:"],
    }
    return "\n\n".join(
        "\n".join([f"## {title}", "", "```{eval-rst}", "\n\n".join(entries), "```"])
        for title, entries in sections.items()
    )


def complete(app, page, source):
    if page == "index":
        source[0] += "\n" + sidebar(source[0])
    if page == "reference/api":
        source[0] += "\n" + api()
    if page == "gallery":
        source[0] += "\n" + gallery.markdown()


def mathml(node, display):
    """The converter leaves no space around the name of a function."""
    operator = r'<mo lspace="0.17em" rspace="0.17em">\1</mo>'
    return re.sub(r"<mi>(sinh?|cosh?|tanh?|exp|ln)</mi>", operator, convert(node.astext(), display=display))


def write_inline_math(writer, node):
    writer.body.append(mathml(node, "inline"))
    raise nodes.SkipNode


def write_displayed_math(writer, node):
    equation = mathml(node, "block")
    writer.body.append(f'<div style="overflow: auto hidden; padding: 0.4em 0; font-size: 1.15em">{equation}</div>')
    raise nodes.SkipNode


def hide_colons(app, what, name, documented, options, lines):
    """Napoleon takes what stands before a colon for a type, in a property's summary and under "Returns"."""
    for number, line in enumerate(lines):
        if number == 0 or lines[number - 1] == "Returns:":
            lines[number] = line.replace(": ", HIDDEN_COLON)


def restore_colons(app, what, name, documented, options, lines):
    lines[:] = [line.replace(HIDDEN_COLON, ": ") for line in lines]


def setup(app):
    app.connect("source-read", complete)
    app.add_html_math_renderer("mathml", (write_inline_math, None), (write_displayed_math, None))
    # Napoleon's own priority is 500.
    app.connect("autodoc-process-docstring", hide_colons, priority=400)
    app.connect("autodoc-process-docstring", restore_colons, priority=600)
