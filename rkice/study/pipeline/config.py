"""Turn a config as people type it into a resolved one, or say in one line what is wrong."""

import re
import reprlib
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from textwrap import indent
from typing import Any

import fastjsonschema
import yaml

from rkice.core.constants import Constants
from rkice.core.limits import check_length, check_size
from rkice.core.problems import block_size_of
from rkice.core.reading import parse_reading
from rkice.core.variant import Variant
from rkice.records import real_number
from rkice.study.definition import Config
from rkice.study.pipeline.studies import STUDIES, TARGETS
from rkice.study.planning import CHECKOUT, naming
from rkice.text import nearest, read_text, whole_number

_CORE_CHECKS: dict[str, Callable[[Any], object]] = {
    "min_population": lambda size: check_size(1, size),
    "max_population": lambda size: check_size(1, size),
    "lengths": check_length,
    "scaling_problem": lambda name: block_size_of(str(name)),
    "problem": lambda name: block_size_of(str(name)),
    "tau": lambda tau: Constants(tau=tau),
    "xi": lambda xi: Constants(xi=xi),
    "max_factor_size": lambda size: Constants(max_factor_size=size),
    "reading": lambda name: parse_reading(str(name)),
}
"""By key, at any depth: the limits that the schema leaves to the core."""
_SYMBOLS = {"kappa": "block_size", "κ": "block_size", "τ": "tau", "ξ": "xi"}
"""The paper's names for keys."""


def read_yaml(path: Path) -> Any:
    """JSON is YAML too. Tabs and no-break spaces, which YAML refuses, count as spaces."""
    text = read_text(path).expandtabs(2).replace("\xa0", " ")
    try:
        _refuse_misreadings(yaml.compose(text), path)
        document = yaml.safe_load(text)
    except yaml.YAMLError as error:
        cause = " ".join(line for line in str(error).splitlines() if not line.startswith("    "))
        cause = " ".join(cause.replace('in "<unicode string>",', "at").split()).rstrip(":")
        raise ValueError(f"{path} is not valid YAML: {cause}") from None
    if not isinstance(document, dict):
        raise ValueError(f"{path} must hold lines like `runs: 30`")
    return document


def resolve(raw: Any) -> Config:
    schema = _schema()
    config: Config = _coerce(raw, schema, ())
    try:
        fastjsonschema.validate(schema, config, formats={"variant": ""})
    except fastjsonschema.JsonSchemaValueException as error:
        refusal = _refusal(error.value, error.definition)
        if error.rule == "required":
            missing = next(key for key in error.rule_definition if key not in error.value)
            refusal = f"the key {missing!r} is missing"
        raise ValueError(f"{_name(error.path[1:])}: {refusal}") from None
    with naming("block_size"):
        for problem, size in config["block_size"].items():
            block_size_of(problem, size)
    if config["min_population"] > config["max_population"]:
        config["min_population"] = config["max_population"]
    return config


@contextmanager
def refusing() -> Iterator[None]:
    """Ends the workflow with one line, where Snakemake would show a traceback."""
    try:
        yield
    except ValueError as error:
        sys.exit(f"Invalid config: {error}")


@cache
def _schema() -> Any:
    """Joined as text, so that a study's section can use the anchors of the top level."""
    text = read_text(CHECKOUT / "workflow/schemas/config.schema.yaml")
    sections = [study for study in STUDIES if (study.folder / "schema.yaml").exists()]
    for study in sections:
        text += f"\n  {study.name}:\n{indent(read_text(study.folder / 'schema.yaml'), '    ')}"
    schema = yaml.safe_load(text)
    keys = schema["properties"]
    keys["studies"]["items"] = {"enum": list(TARGETS)}
    schema["required"] += [study.name for study in sections if "default" not in keys[study.name]]
    return schema


def _coerce(value: Any, schema: dict[str, Any], where: tuple[str, ...]) -> Any:
    """YAML leaves 1e5 a string, and `--config` leaves the items of a list strings."""
    kind = schema.get("type")
    if kind == "object" and isinstance(value, dict):
        known = schema.get("properties") or dict.fromkeys(value, schema["additionalProperties"])
        for key in value.keys() - known:
            meant = nearest(_SYMBOLS.get(key, key), known)
            raise ValueError(f"{_name(where)}: unknown key {key!r}; did you mean {meant!r}?")
        return {
            key: _coerce(value[key], known[key], (*where, str(key)))
            for key in known
            if key in value
        }
    if kind == "array" and value is not None:
        typed = value if isinstance(value, list) else [value]
        items = [_coerce(item, schema["items"], where) for item in typed]
        for index, item in enumerate(items):
            if item in items[:index]:
                raise ValueError(f"{_name(where)}: {item} is listed twice")
        return sorted(items) if schema["items"].get("type") == "integer" else items
    with naming(_name(where)):
        value = _scalar(value, schema)
        if kind != "array" and where and where[-1] in _CORE_CHECKS:
            _CORE_CHECKS[where[-1]](value)
    return value


def _scalar(value: Any, schema: dict[str, Any]) -> Any:
    if schema.get("type") == "integer":
        try:
            return whole_number(value)
        except ValueError:
            raise ValueError(_refusal(value, schema)) from None
    if schema.get("type") == "number":
        return real_number(str(value))
    if schema.get("format") == "variant":
        return str(Variant.parse(str(value)))
    return str(value) if schema.get("type") == "string" and type(value) is int else value


def _refusal(value: object, schema: dict[str, Any]) -> str:
    shown = "an empty value" if value is None else reprlib.repr(value)
    return f"{shown} is not allowed: use {_allowed(schema)}"


def _allowed(schema: dict[str, Any]) -> str:
    if "description" in schema:
        return str(schema["description"])
    if "enum" in schema:
        return f"one of {', '.join(map(str, schema['enum']))}"
    if schema["type"] == "object":
        return f"a mapping with the keys {', '.join(schema.get('required', schema['properties']))}"
    kinds = {"integer": "a whole number", "array": "a list", "string": "a name"}
    bounds = {
        "minimum": "from {}",
        "maximum": "up to {}",
        "multipleOf": "in steps of {}",
        "minItems": "of {} or more items",
        "pattern": "that matches {}",
    }
    limits = [words.format(schema[key]) for key, words in bounds.items() if key in schema]
    return " ".join([kinds.get(schema["type"], f"a {schema['type']}"), *limits])


def _name(where: Iterable[object]) -> str:
    return ".".join(str(part) for part in where if not str(part).isdigit()) or "top level"


def _refuse_misreadings(node: yaml.Node | None, path: Path) -> None:
    """Without a word, YAML keeps the last of a repeated key, and reads 030 as 24, 1.000 as 1."""
    if (
        isinstance(node, yaml.ScalarNode)
        and not node.style
        and re.fullmatch(r"0\d+|[1-9]\d*\.000", node.value)
    ):
        raise ValueError(
            f"{path}, line {node.start_mark.line + 1}: {node.value} is ambiguous: "
            "write a number without leading zeros or a thousands separator"
        )
    if isinstance(node, yaml.SequenceNode):
        for child in node.value:
            _refuse_misreadings(child, path)
    if isinstance(node, yaml.MappingNode):
        seen = []
        for key, child in node.value:
            if key.value in seen:
                raise ValueError(
                    f"{path}, line {key.start_mark.line + 1}: {key.value} is set twice"
                )
            seen.append(key.value)
            _refuse_misreadings(child, path)
