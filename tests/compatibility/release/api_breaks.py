"""Finds what breaks a client of an OpenAPI document, with npm's api-smart-diff and corrections to it."""

import copy
import json
import re
import subprocess
from pathlib import Path
from typing import Any

# Each pattern is matched against "ACTION PATH" of a difference.
FALSE_ALARMS = {
    r"\w+ components/schemas/.*": "A schema is judged in the routes, where a request differs from a reply.",
    r"add .*/responses/.*/enum/\d+": "A reply may list its values and gain more, as the manual says.",
    r"add .*/responses/.*/rules/required/\d+": "A reply promises keys that it always had. PUT needs none.",
    r"replace .*/responses/.*/max(imum|Items|Length)": "A reply echoes a limit that was raised for requests.",
    r"add paths//v1/queues/get/responses/.*/next/anyOf/0": "It is still null, but generators need a type.",
    r"(add|remove) .*/responses/.*/properties/lot/anyOf/[12](/type)?": (
        "A reply shows a lot that the release took as the same Polygon. The other forms must be asked for."
    ),
}
MISSED_BREAKS = {
    r"remove .*/requestBody/.*/properties/\w+": "A request with an unknown field is refused.",
    r"add .*/(requestBody|parameters)/.*/enum/0": "A request that took any text now takes only some.",
    r"replace .*/responses/.*/type": "A client can't read a reply's field of another type.",
    r"(replace|remove) .*/operationId": "A generated client names its methods by these.",
}


def breaks(node: str, before: dict[str, Any], after: dict[str, Any]) -> list[str]:
    documents = json.dumps([_spelled_alike(before), _spelled_alike(after)])
    command = [node, str(Path(__file__).with_name("api_diff.mjs"))]
    printed = subprocess.run(command, input=documents, stdout=subprocess.PIPE, text=True, check=True).stdout
    found = []
    for difference in json.loads(printed):
        change = f"{difference['action']} {'/'.join(map(str, difference['path']))}"
        is_alarm = difference["type"] == "breaking" or _is_among(change, MISSED_BREAKS)
        if is_alarm and not _is_among(change, FALSE_ALARMS):
            found.append(change)
    return found


def _is_among(change: str, patterns: dict[str, str]) -> bool:
    return any(re.fullmatch(pattern, change) for pattern in patterns)


def _spelled_alike(document: dict[str, Any]) -> dict[str, Any]:
    """Undoes spellings that are there for generated clients, so that the tool compares what they mean."""
    document = _with_plain_bodies(document)
    schemas = document["components"]["schemas"]
    if "GeoJson" in schemas:
        forms = schemas["QueueConfig"]["properties"]["lot"]["anyOf"]
        named = forms.index({"$ref": "#/components/schemas/GeoJson"})
        forms[named] = {"type": "object", "additionalProperties": True}
    for name, schema in schemas.items():
        # The tool pairs the members of an anyOf by likeness, and new words on every field would part them.
        schema.pop("description", None)
        for field in schema.get("properties", {}).values():
            field.pop("description", None)
            if "x-default" in field:
                field["default"] = field.pop("x-default")
            union = field.get("items", field)
            if "oneOf" in union:
                union["anyOf"] = union.pop("oneOf")
            if pattern := field.get("propertyNames", {}).pop("pattern", None):
                field["patternProperties"] = {pattern: field.pop("additionalProperties")}
        if "discriminator" in schema:
            schemas[name] = _in_common([schemas[each["$ref"].rpartition("/")[2]] for each in schema["oneOf"]])
    return document


def _in_common(members: list[dict[str, Any]]) -> dict[str, Any]:
    """What a client that doesn't tell a union's members apart can rely on: the fields that all have alike."""

    def kinds(member: dict[str, Any]) -> set[tuple[str, str | None, str | None]]:
        fields = member["properties"]
        return {(name, fields[name].get("type"), fields[name].get("format")) for name in member["required"]}

    shared = {name for name, *_ in set.intersection(*map(kinds, members))}
    fields = {name: field for name, field in members[0]["properties"].items() if name in shared}
    plain = {name: {key: field[key] for key in field if key != "const"} for name, field in fields.items()}
    return {"type": "object", "properties": plain, "required": list(plain), "additionalProperties": True}


def _with_plain_bodies(document: dict[str, Any]) -> dict[str, Any]:
    """FastAPI spells an optional body "X or null". Only `required` says whether it may be left out."""
    document = copy.deepcopy(document)
    for operations in document["paths"].values():
        for operation in operations.values():
            for content in operation.get("requestBody", {}).get("content", {}).values():
                match content["schema"]:
                    case {"anyOf": [body, {"type": "null"}]}:
                        content["schema"] = body
    return document
