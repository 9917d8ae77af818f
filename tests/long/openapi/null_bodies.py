"""Tells Schemathesis what the document leaves out for generators' sake: an optional body may be `null`."""

import schemathesis


@schemathesis.hook
def before_load_schema(_context, document):
    for operations in document["paths"].values():
        for operation in operations.values():
            body = operation.get("requestBody")
            if body and not body.get("required"):
                content = body["content"]["application/json"]
                content["schema"] = {"anyOf": [content["schema"], {"type": "null"}]}
