"""Turn a config as people type it into a resolved one, or say in one line what is wrong."""

import json
import re
import reprlib
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from datetime import date
from functools import cache
from pathlib import Path
from textwrap import indent
from typing import Any

import fastjsonschema
import yaml

from rkice.core.constants import Constants
from rkice.core.limits import check_length
from rkice.core.problems import block_size_of
from rkice.core.reading import parse_reading
from rkice.core.variant import Variant
from rkice.errors import Refusal
from rkice.records import real_number
from rkice.study.definition import Config
from rkice.study.pipeline.studies import STUDIES, TARGETS
from rkice.study.planning import CHECKOUT, naming, pattern
from rkice.study.report.layout import FEWEST_EMS, Layout
from rkice.text import nearest, read_text, whole_number

_CORE_CHECKS: dict[str, Callable[[Any], object]] = {
    "lengths": check_length,
    "scaling_problem": lambda name: block_size_of(str(name)),
    "problem": lambda name: block_size_of(str(name)),
    "tau": lambda tau: Constants(tau=tau),
    "xi": lambda xi: Constants(xi=xi),
    "max_factor_size": lambda size: Constants(max_factor_size=size),
    "reading": lambda name: parse_reading(str(name)),
}
"""By key, at any depth: the limits that the schema leaves to the core."""
_FORMATS: dict[str, Callable[[str], object]] = {
    "variant": Variant.parse,
    "pattern": pattern,
    "lower": str.lower,
}
_MISREAD_NUMBER = r"[-+]?(0[\d_]+|0[xb]\w+|[1-9]\d*\.000|\d+(:\d+)+)"
_JSON_SCALAR = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]+)?|true|false"
_SYMBOLS = {"kappa": "block_size", "κ": "block_size", "τ": "tau", "ξ": "xi"}
"""The paper's names for keys."""


def read_yaml(path: Path) -> Any:
    """JSON is YAML too. Tabs and no-break spaces, which YAML refuses, count as spaces."""
    text = read_text(path).expandtabs(2).replace("\xa0", " ")
    try:
        _refuse_misreadings(yaml.compose(text), f"{path}, line {{}}")
        document = yaml.safe_load(text)
    except yaml.YAMLError as error:
        cause = " ".join(line for line in str(error).splitlines() if not line.startswith("    "))
        cause = " ".join(cause.replace('in "<unicode string>",', "at").split()).rstrip(":")
        raise Refusal(f"{path} is not valid YAML: {cause}") from None
    if not isinstance(document, dict):
        raise Refusal(f"{path} must hold lines like `runs: 30`")
    return document


def refuse_misread(files: Iterable[Path], entries: Iterable[str]) -> None:
    """Snakemake has already read these, given as --configfile and --config, without a word."""
    for file in files:
        read_yaml(file)
    for key, _, value in (entry.partition("=") for entry in entries):
        with suppress(yaml.YAMLError):  # then it is taken as text
            _refuse_misreadings(yaml.compose(f"{key}: {value}"), f"--config {key}")


def resolve(raw: Any) -> Config:
    schema = _schema()
    config: Config = _coerce(raw, schema, ())
    try:
        fastjsonschema.validate(schema, config, formats=dict.fromkeys(_FORMATS, ""))
    except fastjsonschema.JsonSchemaValueException as error:
        refusal = _refusal(error.value, error.definition)
        if error.rule == "required":
            missing = next(key for key in error.rule_definition if key not in error.value)
            refusal = f"the key {missing!r} is missing"
        raise Refusal(f"{_name(error.path[1:])}: {refusal}") from None
    with naming("block_size"):
        for problem, size in config["block_size"].items():
            block_size_of(problem, size)
    config["variants"] = list(dict.fromkeys(config["variants"] + config.pop("extra_variants", [])))
    _refuse_too_narrow(config["style"])
    if config["min_population"] > config["max_population"]:
        config["min_population"] = config["max_population"]
    return config


def _refuse_too_narrow(style: Config) -> None:
    layout = Layout.from_section(style)
    if layout.ems < FEWEST_EMS:
        raise Refusal(
            f"style: a figure of {layout.inches:g} inches has no room for text of "
            f"{layout.font_size:g} points. Use a width of {FEWEST_EMS * layout.em + 0.05:.1f} or "
            f"more, or a font_size of {72 * layout.inches // FEWEST_EMS:g} or less."
        )


@contextmanager
def refusing(opening: str = "Invalid config: ") -> Iterator[None]:
    """Ends the workflow with one line, where Snakemake would show a traceback."""
    try:
        yield
    except (ValueError, OSError) as error:
        sys.exit(f"{opening}{error}")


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
    if schema.get("additionalProperties") is True:
        with naming(_name(where)):
            return _free(value)
    if kind == "object" and isinstance(value, dict):
        known = schema.get("properties") or dict.fromkeys(value, schema["additionalProperties"])
        for key in value.keys() - known:
            meant = nearest(_SYMBOLS.get(key, key), known)
            raise Refusal(f"{_name(where)}: unknown key {key!r}; did you mean {meant!r}?")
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
                raise Refusal(f"{_name(where)}: {item} is listed twice")
        return sorted(items) if schema["items"].get("type") == "integer" else items
    with naming(_name(where)):
        value = _scalar(value, schema)
        if kind != "array" and where and where[-1] in _CORE_CHECKS:
            _CORE_CHECKS[where[-1]](value)
    return value


def _free(value: Any) -> Any:
    """A value of no set type, as JSON can hold it. Text that spells a number or a flag is one."""
    if isinstance(value, dict):
        for key in value:
            if not isinstance(key, str):
                raise Refusal(
                    f"the key {key!r} is not text. Write it in quotes, or use a list of pairs."
                )
        return {key: _free(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(_free, value))
    if isinstance(value, str) and re.fullmatch(_JSON_SCALAR, value):
        return json.loads(value)
    return value if isinstance(value, str | int | float | None) and value == value else str(value)


def _scalar(value: Any, schema: dict[str, Any]) -> Any:
    if schema.get("type") == "integer":
        try:
            return whole_number(value)
        except ValueError:
            raise Refusal(_refusal(value, schema)) from None
    if schema.get("type") == "boolean" and str(value).lower() in ("true", "false"):
        return str(value).lower() == "true"
    if schema.get("type") == "number":
        return real_number(str(value))
    if schema.get("type") == "string" and isinstance(value, str | int | float | date):
        return str(_FORMATS.get(schema.get("format", ""), str)(str(value)))
    return value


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
    kinds = {
        "integer": "a whole number",
        "array": "a list",
        "string": "a name",
        "boolean": "true or false",
    }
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


def _refuse_misreadings(node: yaml.Node | None, place: str, key: str = "") -> None:
    """Without a word, YAML keeps the last of a repeated key, and reads 030 as 24, 1.000 as 1."""
    if isinstance(node, yaml.ScalarNode) and not node.style and node.value:
        typed, where = node.value, place.replace("{}", str(node.start_mark.line + 1))
        exponent = re.fullmatch(r"[\d.]+[eE]\d+", typed)  # which --config takes for a number
        if key == "name" and (exponent or str(yaml.safe_load(typed)) != typed):
            raise Refusal(f"{where}: {typed} would not be read as that name: start with a word")
        if re.fullmatch(_MISREAD_NUMBER, typed):
            raise Refusal(
                f"{where}: {typed} is ambiguous: write plain digits, without leading zeros, "
                "or a dot between thousands"
            )
    if isinstance(node, yaml.SequenceNode):
        for child in node.value:
            _refuse_misreadings(child, place)
    if isinstance(node, yaml.MappingNode):
        for index, (name, child) in enumerate(node.value):
            if name.value in [earlier.value for earlier, _ in node.value[:index]]:
                where = place.replace("{}", str(name.start_mark.line + 1))
                raise Refusal(f"{where}: {name.value} is set twice")
            _refuse_misreadings(child, place, name.value)
