"""The OpenAPI document explains itself to a stranger."""

import json

import jsonschema_rs

from tests.compatibility.release.openapi import DOCUMENT

API = json.loads(DOCUMENT.read_bytes())
OPERATIONS = [each for methods in (API["paths"] | API["webhooks"]).values() for each in methods.values()]


def test_every_field_has_a_description():
    bare = [
        f"{name}.{field_name}"
        for name, schema in API["components"]["schemas"].items()
        for field_name, field in schema.get("properties", {}).items()
        if not field.get("description")
    ]
    assert bare == [], "Put a docstring under each field."


def test_every_parameter_has_a_description():
    bare = [
        f"{operation['operationId']}: {parameter['name']}"
        for operation in OPERATIONS
        for parameter in operation.get("parameters", ())
        if not parameter.get("description")
    ]
    assert bare == []


def test_every_body_has_an_example_that_fits_its_schema():
    bodies = {
        json.dumps(content): operation["operationId"]
        for operation in OPERATIONS
        for body in (operation.get("requestBody", {}), *operation["responses"].values())
        for content in body.get("content", {}).values()
    }
    for text, operation in bodies.items():
        content = json.loads(text)
        assert "example" in content, f"{operation} needs one in service/openapi/examples.py"
        jsonschema_rs.validate(content["schema"] | {"components": API["components"]}, content["example"])
