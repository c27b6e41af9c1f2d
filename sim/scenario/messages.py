"""Turns pydantic's validation errors into messages for the user."""

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from sim.scenario.section import UnknownKey
from sim.scenario.source import KeyPath, Problem

_SECTION = "must be a section of keys. Write it as {key: value, ...}, or indent its keys below it."
_WHOLE = "is {input!r}. Give a whole number."
_RANDOM_SEA_WORDS = ("irregular", "random")
_PHRASES = {
    "missing": "is missing. Add it.",
    "greater_than": "is {input}. Give a value above {gt:g}.",
    "greater_than_equal": "is {input}. Give {ge:g} or more.",
    "less_than_equal": "is {input}. Give {le:g} or less.",
    "less_than": "is {input}. Give a value below {lt:g}.",
    "literal_error": "is {input!r}. Use {expected}.",
    "union_tag_invalid": "is {tag!r}, which this kind of scenario does not take. Use one of {expected_tags}.",
    "tuple_type": "must be a list. Put it in square brackets.",
    "too_short": "is empty. Give at least {min_length}.",
    "too_long": "has too many items. Give no more than {max_length}.",
    "string_too_short": "is empty. Give it a value, or remove the key.",
    "string_type": "must be text. Put it in quotes.",
    "bool_parsing": "is {input!r}. Use true or false.",
    "int_parsing": _WHOLE,
    "int_type": _WHOLE,
    "int_from_float": _WHOLE,
    "value_error": "{error}",
}


def problems_of(error: ValidationError) -> list[Problem]:
    details = error.errors()
    # A list whose only item is wrong is also reported as too short.
    parents = {detail["loc"][:depth] for detail in details for depth in range(len(detail["loc"]))}
    return [Problem(_key(detail), _phrase(detail)) for detail in details if detail["loc"] not in parents]


def _key(detail: ErrorDetails) -> KeyPath:
    path = detail["loc"]
    # pydantic puts the type, which the user did not write as a key, after "waves" and after a structure's number.
    key = tuple(part for index, part in enumerate(path) if index == 0 or path[index - 1] != "waves")
    if key[:1] == ("structures",):
        key = key[:2] + key[3:]
    return (*key, "type") if detail["type"] == "union_tag_invalid" else key


def _phrase(detail: ErrorDetails) -> str:
    if isinstance(detail["input"], UnknownKey):
        return f"is not a known key. {detail['input'].remedy}"
    if detail["type"] in ("model_type", "model_attributes_type"):
        return _SECTION
    if detail["type"] == "too_short" and detail["input"]:
        return f"has too few items. Give at least {detail['ctx']['min_length']}."
    if detail["type"] == "union_tag_invalid" and detail["ctx"]["tag"] in _RANDOM_SEA_WORDS:
        return f"is {detail['ctx']['tag']!r}. For a random sea, use spectrum."
    phrase = _PHRASES.get(detail["type"])
    if phrase is None:
        return f"is not valid: {detail['msg']}."
    return phrase.format(input=detail["input"], **detail.get("ctx", {}))
