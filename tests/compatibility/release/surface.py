"""What users can rely on, as one promise a line. A change may add some, and must keep the released ones."""

import json
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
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
from tests.support.servers.receiver import Receiver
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
_TRIPS_OF_PRODUCTS = """time,destination,earnings,minutes,product
2030-05-01 08:00:00,far,45,30,standard
2030-05-01 08:01:00,near,18,10,standard
2030-05-01 08:02:00,near,28,10,xl
2030-05-01 08:03:00,far,40,30,standard
"""
_QUEUE_WITH_A_PRODUCT = """
[queues.q]
drivers_per_minute = 2.0
destinations = [{ name = "loop", trips_per_minute = 2, earnings = 30 }]

[queues.q.products.xl]
drivers_per_minute = 1.0
destinations = [{ name = "loop", trips_per_minute = 1, earnings = 45 }]
"""


def flags() -> Iterator[str]:
    root: Any = typer.main.get_command(app)
    for name, command in {"rfifo": root, **root.commands}.items():
        arguments = [each for each in command.params if each.param_type_name == "argument"]
        spellings = {each.name: [f"argument {place}"] for place, each in enumerate(arguments, 1)}
        required = []
        for parameter in command.params:
            for spelling in spellings.get(parameter.name, parameter.opts + parameter.secondary_opts):
                yield from (f"{name} {spelling} {trait}" for trait in _flag_traits(parameter))
                required += [spelling] * parameter.required
        yield f"{name} requires {', '.join(sorted(required)) or 'nothing'}"


def _flag_traits(parameter: Any) -> Iterator[str]:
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


@contextmanager
def service_with_webhook(folder: Path) -> Iterator[Service]:
    """Only such a service shows every metric."""
    with Receiver() as receiver, Service(folder, **receiver.settings) as service:
        yield service


def metrics(service: Service) -> Iterator[str]:
    _queue_with_a_match(service)
    service.new_queue(**tomllib.loads(_QUEUE_WITH_A_PRODUCT)["queues"]["q"])
    for family in text_string_to_metric_families(service.http.get("/metrics").text):
        for sample in family.samples:
            yield f"{sample.name}{{{','.join(sorted(sample.labels))}}} is of type {family.type}"


def json_fields(service: Service, folder: Path) -> Iterator[str]:
    trips, trips_of_products, queue = folder / "trips.csv", folder / "products.csv", folder / "queue.toml"
    trips.write_text(_TRIPS)
    trips_of_products.write_text(_TRIPS_OF_PRODUCTS)
    queue.write_text(_QUEUE_WITH_A_PRODUCT)
    commands = {
        "plan": [],
        "trace": [trips],
        "simulate": ["--trace", trips, "--minutes", 30],
        "replay": [trips, "--url", service.url, "--speed", 500],
        "audit": ["--url", service.url, "--queue", _queue_with_a_match(service).name],
        "trace --products": [trips_of_products],
        "simulate --seeds 2": [queue, "--minutes", 30, "--mechanism", "randomized_fifo_overlap"],
    }
    for name, arguments in commands.items():
        result = rfifo(*name.split(), *arguments, "--json")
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
    """Gives a series to each metric of a queue with no products."""
    destinations = [{"name": "loop", "trips_per_minute": 2, "earnings": 30}]
    queue = service.new_queue(drivers_per_minute=1, destinations=destinations)
    queue.join("driver")
    queue.request()
    queue.answer(queue.driver("driver")["offer"], "accept")
    return queue
