"""Merges notes that say the same thing about several columns."""

import re
from collections.abc import Iterable

_MAX_NAMES = 6
# The pattern of a note about one column, and its form for several. The group "name" is the column's name.
_PLURAL_FORMS = {
    r"(.+) states no unit for (?P<name>.+), so it is taken as (\w+)\. Give (\S+) if it is not\.": (
        "{0} states no unit for {names}, so they are taken as {1}. Give {2} if they are not."
    ),
    r"(?P<name>.+) holds no numbers and was left out\.": "{names} hold no numbers and were left out.",
    r"(?P<name>.+) is taken to be in (\S+), as the title lines say\.": (
        "{names} are taken to be in {0}, as the title lines say."
    ),
    r"(.*)The file gives (?P<name>.+) a step of 1 s(, .+)": "{0}The file gives {names} a step of 1 s{1}",
}


def join_names(names: list[str]) -> str:
    """Joins names as in ``a, b and c``, and shortens a long list."""
    if len(names) > _MAX_NAMES:
        names = [*names[: _MAX_NAMES - 1], f"{len(names) - _MAX_NAMES + 1} more"]
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))


def merge_notes(notes: Iterable[str]) -> list[str]:
    """The notes without repeats, in the order in which they first appear."""
    groups: dict[tuple[str, ...], dict[str, str]] = {}
    for note in notes:
        key = [note]
        name = ""
        for pattern, plural in _PLURAL_FORMS.items():
            if match := re.fullmatch(pattern, note):
                others = (text for n, text in enumerate(match.groups(), 1) if n != match.re.groupindex["name"])
                key = [plural, *others]
                name = match["name"]
                break
        groups.setdefault(tuple(key), {})[name] = note
    return [
        plural.format(*parts, names=join_names(list(note_by_name)))
        if len(note_by_name) > 1
        else next(iter(note_by_name.values()))
        for (plural, *parts), note_by_name in groups.items()
    ]
