"""Completes the OpenAPI document that FastAPI makes, so that a client can be generated from it."""

import copy
import itertools
import json
import re
from functools import cache
from typing import Any

import orjson
from fastapi import FastAPI
from pydantic import TypeAdapter

from rfifo.config.live.plan import Plan
from rfifo.dispatch.store.views import Driver, Place, RemovedDriver
from rfifo.service.openapi.examples import examples
from rfifo.service.openapi.webhook import WebhookMessage, webhooks
from rfifo.service.problems import MEDIA_TYPE, PROBLEMS, Problem, invalid
from rfifo.service.schemas.bulk import LostPlace
from rfifo.service.schemas.queues import QueueSummary

Json = dict[str, Any]

DESCRIPTION = (
    "An airport ride-hail queue. The line is cut into stretches called bins. The k-th offer of a trip goes "
    "to a random driver in bin k, and declining costs a driver nothing. Errors are "
    "`application/problem+json` with a stable `code`.\n\n"
    "Later versions may add fields, types of event, and values of any enum in a reply. A client must survive "
    "those that it doesn't know, so turn off a generator's strict enums."
)
_SCHEMAS = "#/components/schemas/"
# Pydantic drops the docstrings that a TypedDict or a dataclass inherits. These schemas take them from a base.
_HEIRS: dict[type, tuple[str, ...]] = {
    Place: ("Driver", "Removed", "Restored", "ImportedDriver"),
    Driver: ("Removed", "Restored", "ImportedDriver"),
    RemovedDriver: ("Removed",),
    LostPlace: ("RestoredPlace", "SkippedPlace"),
    QueueSummary: ("Queue", "Stats"),
    Plan: ("Plan",),
}
# Generators take an integer to have 32 bits and a sign, and half of all draws are beyond that.
_WIDE_INTEGERS = ("draw",)
# A name means the same on every route, unless the route's own parameter says otherwise.
_PARAMETERS = {
    ("path", "queue"): "The queue's name.",
    ("path", "driver_id"): "Your own id for the driver. With a driver's token, it is the token's subject.",
    ("path", "trip_id"): "The trip's `trip_id`.",
    ("path", "offer_id"): "The offer's `offer_id`.",
    ("query", "limit"): "The most items on the page.",
    ("query", "cursor"): "The `next` of the page before.",
    ("query", "product"): "Only this kind of trip.",
    ("query", "driver_id"): "Only this driver's events.",
    ("query", "trip_id"): "Only this trip's events.",
    ("query", "newest_first"): "Reads the log from its end.",
    ("query", "dry_run"): "Checks the rules and answers 200 with the queue as it would be. Nothing changes.",
    ("query", "force"): "Goes ahead though drivers in line may lose their places.",
}


def complete_document(app: FastAPI) -> None:
    generate = app.openapi

    @cache
    def openapi() -> Json:
        document = generate() | {"webhooks": webhooks()}
        bearer = {"type": "http", "scheme": "bearer", "bearerFormat": "JWT"}
        document["components"]["securitySchemes"] = {"token": bearer}
        _complete_schemas(document["components"]["schemas"])
        known = json.loads(orjson.dumps(examples(), None, orjson.OPT_UTC_Z))
        for methods in (*document["paths"].values(), *document["webhooks"].values()):
            for operation in methods.values():
                _complete_operation(operation, known)
        return document

    app.openapi = openapi  # type: ignore[method-assign]


def _complete_schemas(schemas: Json) -> None:
    message = TypeAdapter(WebhookMessage).json_schema(ref_template=_SCHEMAS + "{model}")
    for name, schema in {**message.pop("$defs"), "WebhookMessage": message}.items():
        schemas.setdefault(name, schema)
    schemas["ProblemDetails"]["properties"]["code"]["enum"] = list(PROBLEMS)

    _inherit_descriptions(schemas)
    for schema in schemas.values():
        for field in schema.get("properties", {}).values():
            if "const" in field:
                field.setdefault("description", f"Always `{field['const']}`.")
            _note_open_enum(field)
            _type_map_values(field)

    # The dataclass has defaults for callers of its own, but a reply has every field.
    for field in schemas["Plan"]["properties"].values():
        field.pop("default", None)
    schemas["Plan"]["required"] = list(schemas["Plan"]["properties"])
    schemas["QueueRules"] = _as_shown(schemas["QueueConfig"])
    _name_other_geojson(schemas)
    schemas["Queue"]["properties"]["rules"]["$ref"] = _SCHEMAS + "QueueRules"
    schemas["Revision"]["properties"]["config"]["$ref"] = _SCHEMAS + "QueueRules"
    _type_patches(schemas)
    for schema in schemas.values():
        for name, field in schema.get("properties", {}).items():
            _keep_members_apart(field.get("items", field))
            if name in _WIDE_INTEGERS:
                _mark_64_bits(field)
            is_optional = name not in schema.get("required", ())
            if "default" in field and (is_optional or isinstance(field["default"], dict | list)):
                _move_default(field)


def _inherit_descriptions(schemas: Json) -> None:
    for base, heirs in _HEIRS.items():
        fields = TypeAdapter(base).json_schema()["properties"]
        for heir, name in itertools.product(heirs, fields):
            schemas[heir]["properties"][name].setdefault("description", fields[name].get("description"))


def _note_open_enum(field: Json) -> None:
    if "description" in field and any("enum" in form for form in field.get("anyOf", [field])):
        field["description"] += " Later versions may add values."


def _type_map_values(field: Json) -> None:
    """Generators ignore `patternProperties`, and would make a map of anything."""
    if "patternProperties" in field:
        [(pattern, field["additionalProperties"])] = field.pop("patternProperties").items()
        field.setdefault("propertyNames", {})["pattern"] = pattern
    for form in field.get("anyOf", ()):
        _type_map_values(form)


def _keep_members_apart(field: Json) -> None:
    """Given `anyOf`, generators merge objects into one that no reply fits. No value of ours fits two."""
    members = [form for form in field.get("anyOf", ()) if form != {"type": "null"}]
    if len(members) > 1 and all("$ref" in form for form in members):
        field["oneOf"] = field.pop("anyOf")


def _mark_64_bits(field: Json) -> None:
    if field.get("type") == "integer":
        field["format"] = "int64"
    for inner in [field["items"]] if "items" in field else field.get("anyOf", ()):
        _mark_64_bits(inner)


def _as_shown(config: Json) -> Json:
    """A reply has every key, and its lot is a geometry however it was given."""
    rules = copy.deepcopy(config)
    lot = rules["properties"]["lot"]
    lot["anyOf"] = [form for form in lot["anyOf"] if "$ref" in form or form["type"] == "null"]
    about = "A queue's rules, with every key. PUT takes them back as they are."
    return rules | {"title": "QueueRules", "description": about, "required": list(rules["properties"])}


def _name_other_geojson(schemas: Json) -> None:
    """Kotlin's generator can't put a bare map in a union."""
    forms = schemas["QueueConfig"]["properties"]["lot"]["anyOf"]
    forms[forms.index({"type": "object", "additionalProperties": True})] = {"$ref": _SCHEMAS + "GeoJson"}
    schemas["GeoJson"] = {
        "title": "GeoJson",
        "description": "Other GeoJSON that holds the lot, such as a Feature.",
        "type": "object",
        "properties": {"type": {"type": "string", "description": "The kind of GeoJSON object."}},
        "additionalProperties": True,
    }


def _type_patches(schemas: Json) -> None:
    """Their values are checked only after the merge, and so their models don't tell the types."""
    for patch, whole in (("QueuePatch", "QueueConfig"), ("ProductPatch", "Product")):
        fields = schemas[patch]["properties"]
        for name, field in copy.deepcopy(schemas[whole]["properties"]).items():
            words = {key: field.pop(key) for key in ("title", "description") if key in field}
            field.pop("default", None)
            typed = fields[name] if name == "products" else field
            forms = typed.get("anyOf") or [typed, {"type": "null"}]
            fields[name] = {"anyOf": forms, **words}


def _move_default(field: Json) -> None:
    """openapi-typescript makes a field with a `default` required, in a request too.

    openapi-generator writes an object's default into Kotlin as it is, where `{}` is a function.
    """
    field["x-default"] = field.pop("default")
    if "description" in field:
        field["description"] += f" The default is `{json.dumps(field['x-default'])}`."


def _complete_operation(operation: Json, known: Json) -> None:
    for parameter in operation.get("parameters", ()):
        if about := _PARAMETERS.get((parameter["in"], parameter["name"])):
            parameter.setdefault("description", about)
    if operation["operationId"] == "patch_queue":
        # Only this one is listed, since a generator would make a body of each. Any type is taken.
        content = operation["requestBody"]["content"]
        content["application/merge-patch+json"] = content.pop("application/json")
    for body in (operation.get("requestBody", {}), *operation["responses"].values()):
        for media_type, content in body.get("content", {}).items():
            name = content["schema"].get("$ref", operation["operationId"]).removeprefix(_SCHEMAS)
            if media_type == MEDIA_TYPE:
                content["example"] = _first_refusal(body["description"]).details
            elif name in known:
                content["example"] = known[name]


def _first_refusal(listed: str) -> Problem:
    code = re.findall(r"`(\w+)`", listed)[0]
    return invalid(("queue", "must be a queue's name")) if code == "invalid_request" else Problem(code)
