"""What generated clients need of the OpenAPI document, beyond what FastAPI gives."""

import json
from collections.abc import Iterator
from typing import Any

from najimi.adaptation.registry import METHODS

Json = dict[str, Any]

REFERENCE = "#/components/schemas/{model}"
BINARY = {"type": "string", "format": "binary"}
FILE_TYPE = "application/octet-stream"

_NAMES = {
    "najimi__evaluation__explanation__schema__Spelling": "Spelling",
    "najimi__text__style__Spelling": "StyleSpelling",
    "Spelling-Input": "GivenSpelling",
    "Style-Input": "Style",
    "Style-Output": "StoredStyle",
}


def header(description: str, type: str = "string") -> Json:
    return {"description": description, "schema": {"type": type}}


def add_method_params(schemas: Json) -> None:
    """A job's `params` are those of its method. Any other object is still let through to it."""
    choices = []
    for model in dict.fromkeys(method.params for method in METHODS.values()):
        schema = model.model_json_schema(ref_template=REFERENCE)
        parts = schema.pop("$defs", {})
        if "style" in schema["properties"]:  # The routes for styles have described it already.
            parts, schema["properties"]["style"]["$ref"] = {}, REFERENCE.format(model="Style-Input")
        schemas |= parts | schemas | {model.__name__: schema}
        choices.append({"$ref": REFERENCE.format(model=model.__name__)})
    params = schemas["TrainingRequest"]["properties"]["params"]
    untyped = {name: params.pop(name) for name in ("type", "additionalProperties", "maxProperties")}
    params["anyOf"] = [*choices, untyped]


def with_distinct_names(document: Json) -> Json:
    """Generators name a class by its schema's title, and drop the second of two that share one."""
    text = json.dumps(document)
    for long, short in _NAMES.items():
        text = text.replace(f'{long}"', f'{short}"')
    renamed: Json = json.loads(text)
    for name in _NAMES.values():
        renamed["components"]["schemas"][name]["title"] = name
    return renamed


def describe_defaults(document: Json) -> None:
    """Move the default of each field of a body into its description.

    Some generators send a `default` as if it had been chosen, and others make its field required.
    But a field that is left out may keep its stored value, or follow the key or the method.
    """
    schemas, seen = document["components"]["schemas"], set()
    operations = (each for methods in document["paths"].values() for each in methods.values())
    waiting = [name for each in operations for name in _references(each.get("requestBody"))]
    while waiting:
        if (name := waiting.pop()) not in seen:
            seen.add(name)
            waiting += _references(schemas[name])
            for field in schemas[name].get("properties", {}).values():
                if (default := field.pop("default", None)) not in (None, "", [], {}):
                    text = f"Usually {json.dumps(default, ensure_ascii=False)} if left out."
                    field["description"] = f"{field.get('description', '')} {text}".strip()


def allow_one_status(document: Json) -> None:
    """Earlier clients send one, and not a list of one."""
    parameters = document["paths"]["/v1/jobs"]["get"]["parameters"]
    [status] = (each for each in parameters if each["name"] == "status")
    several = {name: status["schema"].pop(name) for name in ("type", "items", "maxItems")}
    status["schema"]["anyOf"] = [several["items"], several, {"type": "null"}]


def offer_bytes(operation: Json) -> None:
    """Generators know few media types, and give nothing for a reply in any other."""
    content = operation["responses"].get("200", {}).get("content", {})
    if {FILE_TYPE, "application/zip"} & content.keys():
        operation["responses"]["200"]["content"] = {
            kind: {"schema": BINARY} for kind in (FILE_TYPE, *content)
        }


def _references(node: object) -> Iterator[str]:
    if isinstance(node, dict):
        if isinstance(reference := node.get("$ref"), str):
            yield reference.rpartition("/")[2]
        node = list(node.values())
    for each in node if isinstance(node, list) else ():
        yield from _references(each)
