"""What users can rely on, as one fact a line. A change may add facts, and must keep the released ones."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

import typer.main
from prometheus_client.parser import text_string_to_metric_families
from pydantic import BaseModel
from pydantic_core import to_json

from rfifo.cli.main import app
from rfifo.config.queue.keys import QueueConfig
from rfifo.config.settings.serve import Settings
from rfifo.service.problems import PROBLEMS
from tests.support.programs import rfifo
from tests.support.service import QueueApi, Service

# The subjects that need no running service.
DECLARED = ("flags", "variables", "queue_keys", "error_codes")
_JSON_TYPES = {dict: "object", list: "array", str: "string", bool: "boolean", int: "number", float: "number"}
_TRIPS = """time,destination,earnings,minutes
2030-05-01 08:00:00,far,45,30
2030-05-01 08:01:00,near,18,10
2030-05-01 08:02:00,near,0,10
2030-05-01 08:03:00,far,40,30
"""


def flags() -> Iterator[str]:
    root: Any = typer.main.get_command(app)
    for name, command in {"rfifo": root, **root.commands}.items():
        arguments = [each for each in command.params if each.param_type_name == "argument"]
        spellings = {each.name: [f"argument {place}"] for place, each in enumerate(arguments, 1)}
        required = []
        for parameter in command.params:
            for spelling in spellings.get(parameter.name, parameter.opts + parameter.secondary_opts):
                yield from (f"{name} {spelling} {fact}" for fact in _flag_facts(parameter))
                required += [spelling] * parameter.required
        yield f"{name} requires {', '.join(sorted(required)) or 'nothing'}"


def _flag_facts(parameter: Any) -> Iterator[str]:
    yield "is a switch" if getattr(parameter, "is_flag", False) else "takes a value"
    if get_origin(kind := parameter.type_descriptor.annotation) is Literal:
        yield from (f"takes {choice}" for choice in get_args(kind))
    if parameter.multiple:
        yield "can be repeated"
    if parameter.envvar:
        yield f"reads {parameter.envvar}"
    if parameter.default is not None:
        yield f"defaults to {parameter.default}"


def variables() -> Iterator[str]:
    for name, field in Settings.model_fields.items():
        variable = f"{Settings.model_config['env_prefix']}{field.validation_alias or name}".upper()
        yield f"{variable} is read"
        # A default path differs from one machine to the next.
        if field.annotation is not Path:
            yield f"{variable} defaults to {to_json(field.default).decode()}"
    yield f"the service requires {_required(Settings)}"


def queue_keys(model: type[BaseModel] = QueueConfig, table: str = "queue") -> Iterator[str]:
    yield f"{table} requires {_required(model)}"
    for name, field in model.model_fields.items():
        key = f"{table}.{field.alias or name}"
        yield f"{key} is read"
        if not field.is_required():
            yield f"{key} defaults to {to_json(field.get_default(call_default_factory=True)).decode()}"
        for inner in _models_in(field.annotation):
            yield from queue_keys(inner, key)


def _required(model: type[BaseModel]) -> str:
    return (
        ", ".join(sorted(name for name, field in model.model_fields.items() if field.is_required()))
        or "nothing"
    )


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if hasattr(annotation, "model_fields"):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)


def error_codes() -> Iterator[str]:
    return (f"{code} has status {status}" for code, (status, *_) in PROBLEMS.items())


def metrics(service: Service) -> Iterator[str]:
    _queue_with_a_match(service)
    for family in text_string_to_metric_families(service.http.get("/metrics").text):
        for sample in family.samples:
            yield f"{sample.name}{{{','.join(sorted(sample.labels))}}} is of type {family.type}"


def json_fields(service: Service, folder: Path) -> Iterator[str]:
    trips = folder / "trips.csv"
    trips.write_text(_TRIPS)
    commands = {
        "plan": [],
        "trace": [trips],
        "simulate": ["--trace", trips, "--minutes", 30],
        "replay": [trips, "--url", service.url, "--speed", 500],
        "audit": ["--url", service.url, "--queue", _queue_with_a_match(service).name],
    }
    for name, arguments in commands.items():
        result = rfifo(name, *arguments, "--json")
        assert result.returncode == 0, result.stderr
        yield from _fields(f"{name} $", json.loads(result.stdout))


def _fields(path: str, value: object) -> Iterator[str]:
    yield f"{path} is printed"
    if value is not None:
        yield f"{path} is of type {_JSON_TYPES[type(value)]}"
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from _fields(f"{path}.{key}", inner)
    elif isinstance(value, list):
        for inner in value:
            yield from _fields(f"{path}[]", inner)


def _queue_with_a_match(service: Service) -> QueueApi:
    """Gives every metric a series."""
    destinations = [{"name": "loop", "trips_per_minute": 2, "earnings": 30}]
    queue = service.new_queue(drivers_per_minute=1, destinations=destinations)
    queue.join("driver")
    queue.request()
    queue.answer(queue.driver("driver")["offer"], "accept")
    return queue
