"""The JSON Schema of a scenario, for editors."""

import ast
import inspect
from functools import cache
from itertools import pairwise
from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue, models_json_schema
from pydantic_core import core_schema

from sim.scenario.loading import KINDS
from sim.scenario.section import Section


def schema() -> dict[str, Any]:
    """The JSON Schema of a scenario, for editors and validators.

    Returns:
        The schema. It has keys and choices in lower case, though a scenario may have them in any.

    Examples:
        >>> sim.schema()["properties"]["kind"]["enum"]
        ['tank', 'group', 'swell', 'basin']
    """
    models, definitions = models_json_schema(
        [(kind, "validation") for kind in KINDS.values()], schema_generator=_Generator
    )
    branches = zip(KINDS, models.values(), strict=True)
    return {
        "$schema": _Generator.schema_dialect,
        "title": "A wavefield scenario",
        "type": "object",
        "required": ["kind"],
        "properties": {"kind": {"description": _descriptions(KINDS["tank"])["kind"], "enum": list(KINDS)}},
        "allOf": [{"if": {"properties": {"kind": {"const": kind}}}, "then": model} for kind, model in branches],
    } | definitions


class _Generator(GenerateJsonSchema):
    def model_schema(self, schema: core_schema.ModelSchema) -> JsonSchemaValue:
        generated = super().model_schema(schema)
        described = _descriptions(schema["cls"])
        for name, field in generated["properties"].items():
            field["description"] = described[name]
        return generated

    def function_before_schema(self, schema: core_schema.BeforeValidatorFunctionSchema) -> JsonSchemaValue:
        """A quantity may be text, and where it is a bare number it keeps its bounds."""
        inner = self.generate_inner(schema["schema"])
        bounds = {name: inner[name] for name in ("minimum", "maximum", "exclusiveMinimum") if name in inner}
        return super().function_before_schema(schema) | bounds

    def tagged_union_schema(self, schema: core_schema.TaggedUnionSchema) -> JsonSchemaValue:
        """The type of waves may be left out."""
        return {"anyOf": super().tagged_union_schema(schema)["oneOf"]}

    def default_schema(self, schema: core_schema.WithDefaultSchema) -> JsonSchemaValue:
        """A whole section is no use as a default in an editor."""
        plain = isinstance(schema.get("default"), str | int | float)
        return super().default_schema(schema) if plain else self.generate_inner(schema["schema"])

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


@cache
def _own_descriptions(section: type) -> dict[str, str]:
    definition = ast.parse(inspect.getsource(section)).body[0]
    assert isinstance(definition, ast.ClassDef)
    return {
        ast.unparse(key.target): " ".join(str(text.value.value).replace("``", "`").split())
        for key, text in pairwise(definition.body)
        if isinstance(key, ast.AnnAssign) and isinstance(text, ast.Expr) and isinstance(text.value, ast.Constant)
    }


def _descriptions(model: type) -> dict[str, str]:
    """The docstrings of its keys. pydantic can read them too, but then does so at every start."""
    described = {"type": "The kind of waves."}
    for section in (each for each in reversed(model.__mro__) if issubclass(each, Section)):
        described |= _own_descriptions(section)
    return described
