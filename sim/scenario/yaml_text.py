"""YAML text to plain data, with the line of every key.

Every value stays the text that was typed, and the models decide what it means. So ``no`` can name a gauge, ``045`` is
45 and ``1e-3`` is a number, none of which holds under YAML 1.1's own rules; and no tag can run anything.
"""

from typing import Any

import yaml

from sim.errors import InputError
from sim.scenario.source import KeyPath, Problem, ScenarioError, Source

MAX_LEVELS = 20
MAX_VALUES = 500_000
_MERGE = "tag:yaml.org,2002:merge"
_NULL = "tag:yaml.org,2002:null"


def parse_yaml(text: str, label: str) -> Any:
    """For a value on the command line."""
    data, _, problems = parse_document(text, label)
    if problems:
        raise ScenarioError(Source(label), problems)
    return data


def parse_document(text: str, label: str) -> tuple[Any, dict[KeyPath, int], list[Problem]]:
    """The data, the line of each key, and the problems that leave the rest readable."""
    try:
        root = yaml.compose(text.replace("\u00a0", " "), Loader=yaml.SafeLoader)
    except yaml.MarkedYAMLError as error:
        raise InputError(_syntax_message(error, text, label)) from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise InputError(f"{label}:{line}: there is a control character here. Remove it.") from None
    except RecursionError:
        raise InputError(f"{label}: lists or sections are nested more than {MAX_LEVELS} deep. Flatten them.") from None
    builder = _Builder(label)
    return (None if root is None else builder.build(root, ())), builder.lines, builder.problems


def _syntax_message(error: yaml.MarkedYAMLError, text: str, label: str) -> str:
    mark = error.problem_mark or error.context_mark
    line = mark.line if mark else 0
    if "\t" in "".join(text.split("\n")[line : line + 1]):
        return f"{label}:{line + 1}: there is a tab here, which YAML does not allow. Use spaces."
    opened = error.context_mark.line if error.context_mark else line
    begun = f" in what begins on line {opened + 1}" if opened != line else ""
    return (
        f"{label}:{line + 1}: this is not valid YAML ({error.problem}). "
        f"Check the indentation, brackets and quotes{begun}, and put a space after each colon."
    )


class _Builder:
    def __init__(self, label: str) -> None:
        self.label = label
        self.lines: dict[KeyPath, int] = {}
        self.problems: list[Problem] = []
        self._values = 0

    def build(self, node: yaml.Node, key: KeyPath, level: int = 0) -> Any:
        self.lines.setdefault(key, node.start_mark.line + 1)
        self._values += 1
        if level > MAX_LEVELS or self._values > MAX_VALUES:
            limit = f"{MAX_LEVELS} levels" if level > MAX_LEVELS else f"{MAX_VALUES:,} values"
            raise self._error(node, f"the scenario grows past {limit} here. Use fewer aliases or less nesting.")
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, key, level + 1)
        if isinstance(node, yaml.SequenceNode):
            return [self.build(item, (*key, index), level + 1) for index, item in enumerate(node.value)]
        return None if node.tag == _NULL else node.value

    def _mapping(self, node: yaml.MappingNode, key: KeyPath, level: int) -> dict[str, Any]:
        merged: dict[str, Any] = {}
        own: dict[str, Any] = {}
        for name_node, value in node.value:
            if name_node.tag == _MERGE:
                for part in value.value if isinstance(value, yaml.SequenceNode) else [value]:
                    if not isinstance(part, yaml.MappingNode):
                        raise self._error(part, "only sections can be merged with <<. Point it at one.")
                    merged = self.build(part, key, level) | merged
                continue
            if not isinstance(name_node, yaml.ScalarNode):
                raise self._error(name_node, "a key must be a plain word. Check the brackets.")
            name = name_node.value.strip().lower()
            child = (*key, name)
            line = name_node.start_mark.line + 1
            if name in own:
                self.problems.append(
                    Problem(child, f"is given again, after line {self.lines[child]}. Remove one.", line)
                )
            elif value.tag == _NULL and name[:1].isdigit():
                phrase = f"has a number that a comma cuts {name} off. Write 1500 or 1.5, with no comma inside it."
                self.problems.append(Problem(key, phrase, line))
            else:
                self.lines[child] = line
                own[name] = self.build(value, child, level)
        return merged | own

    def _error(self, node: yaml.Node, message: str) -> InputError:
        return InputError(f"{self.label}:{node.start_mark.line + 1}: {message}")
