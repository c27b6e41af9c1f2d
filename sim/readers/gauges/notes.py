"""One note for all the columns of which the same is said."""

import re
from collections.abc import Iterable

_NAMED = 6
# What is said of one column, and of several. The column's name is the group "name".
_ALIKE = {
    r"(.+) states no unit for (?P<name>.+), so it is taken as (\w+)\. Give (\S+) if it is not\.": (
        "{0} states no unit for {names}, so they are taken as {1}. Give {2} if they are not."
    ),
    r"(?P<name>.+) holds no numbers and was left out\.": "{names} hold no numbers and were left out.",
    r"(?P<name>.+) is taken to be in (\S+), as the title lines say\.": (
        "{names} are taken to be in {0}, as the title lines say."
    ),
    r"(.*)The file gives (?P<name>.+) a step of 1 s(, .+)": "{0}The file gives {names} a step of 1 s{1}",
}


def listed(names: list[str]) -> str:
    if len(names) > _NAMED:
        names = [*names[: _NAMED - 1], f"{len(names) - _NAMED + 1} more"]
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))


def merged(notes: Iterable[str]) -> list[str]:
    """Each once, in the order of their first mention."""
    groups: dict[tuple[str, ...], dict[str, str]] = {}
    for note in notes:
        key = [note]
        name = ""
        for pattern, several in _ALIKE.items():
            if match := re.fullmatch(pattern, note):
                others = (text for n, text in enumerate(match.groups(), 1) if n != match.re.groupindex["name"])
                key = [several, *others]
                name = match["name"]
                break
        groups.setdefault(tuple(key), {})[name] = note
    return [
        several.format(*parts, names=listed(list(said))) if len(said) > 1 else next(iter(said.values()))
        for (several, *parts), said in groups.items()
    ]
