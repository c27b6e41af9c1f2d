"""Fills HTML templates. Every value is escaped, so a user's text is never read as markup."""

from functools import cache
from pathlib import Path

import jinja2

from sim.files import replacing


@cache
def _templates() -> jinja2.Environment:
    loader = jinja2.FileSystemLoader(Path(__file__).with_name("templates"))
    return jinja2.Environment(loader=loader, autoescape=True, undefined=jinja2.StrictUndefined)


def page_text(template: str, **values: object) -> str:
    return _templates().get_template(template).render(values)


def write_page(template: str, path: Path, **values: object) -> None:
    with replacing(path) as partial:
        partial.write_text(page_text(template, **values), encoding="utf-8", errors="replace")
