"""The changes between two OpenAPI documents that would break a client of the older one."""

import json
import re

UPPER_BOUNDS = ("maximum", "exclusiveMaximum", "maxLength", "maxItems")
LOWER_BOUNDS = ("minimum", "exclusiveMinimum", "minLength", "minItems")


def breaking_changes(old, new):
    for path, operations in old["paths"].items():
        for method, before in operations.items():
            place = f"{method.upper()} {path}"
            if after := new["paths"].get(path, {}).get(method):
                yield from (f"{place}: {fault}" for fault in _operation(old, before, new, after))
            else:
                yield f"{place}: it is gone"


def _operation(old, before, new, after):
    if after.get("security") not in (None, before.get("security")):
        yield "it needs another scope"
    request, reply = Schemas(old, new, sent=True), Schemas(old, new, sent=False)
    yield from request.compare(_parameters(before), _parameters(after), "parameters")
    bodies = [each.get("requestBody", {}) for each in (before, after)]
    if bodies[1].get("required") and not bodies[0].get("required"):
        yield "it now needs a body"
    yield from request.contents(*bodies, "body")
    for status, promised in before["responses"].items():
        if status in after["responses"]:
            yield from reply.contents(promised, after["responses"][status], status)
        else:
            yield f"the status {status} is gone"


def _parameters(operation):
    named = {f"{each['in']} {each['name']}": each for each in operation.get("parameters", ())}
    return {
        "type": "object",
        "properties": {name: each["schema"] for name, each in named.items()},
        "required": [name for name, each in named.items() if each.get("required")],
    }


class Schemas:
    """What clients send may only widen, and what they receive only narrow. Fields may be added."""

    def __init__(self, old, new, sent):
        self.old, self.new, self.sent = old, new, sent

    def contents(self, before, after, place):
        for media_type, content in before.get("content", {}).items():
            if (now := after.get("content", {}).get(media_type)) is None:
                yield f"{place} is no longer {media_type}"
            else:
                yield from self.compare(content.get("schema", {}), now.get("schema", {}), place)

    def compare(self, before, after, place):
        olds, news = _choices(self.old, before), _choices(self.new, after)
        if self.sent and "default" in before and before["default"] != _default(after, before):
            yield f"{place} has another default"
        # Each of the narrower side's alternatives must fit one of the wider side's.
        for narrow in olds if self.sent else news:
            pairs = [(narrow, n) for n in news] if self.sent else [(o, narrow) for o in olds]
            yield from min((list(self._one(*pair, place)) for pair in pairs), key=len)

    def _one(self, before, after, place):
        narrow, wide = (before, after) if self.sent else (after, before)
        if wide.get("type") not in (None, narrow.get("type")):
            yield f"{place} has another type"
            return
        if self.sent:
            yield from _tightened(before, after, place)
        for name in set(wide.get("required", ())) - set(narrow.get("required", ())):
            yield f"{place}.{name} is {'now' if self.sent else 'no longer'} required"
        for name, field in before.get("properties", {}).items():
            if name in after.get("properties", {}):
                yield from self.compare(field, after["properties"][name], f"{place}.{name}")
            else:
                yield f"{place}.{name} is gone"
        for part in ("items", "additionalProperties"):
            if isinstance(before.get(part), dict) and isinstance(after.get(part), dict):
                yield from self.compare(before[part], after[part], f"{place}[]")
        for pair in zip(before.get("prefixItems", ()), after.get("prefixItems", ()), strict=False):
            yield from self.compare(*pair, f"{place}[]")


def _default(after, before):
    """A body's defaults stand in its descriptions, except for empty ones."""
    if "default" in after:
        return after["default"]
    stated = re.search(r"Usually (.*) if left out\.$", after.get("description", ""))
    return (
        json.loads(stated[1])
        if stated
        else next(filter([before["default"]].__contains__, ("", [], {})), None)
    )


def _tightened(before, after, place):
    if "enum" in after and not set(before.get("enum", [object()])) <= set(after["enum"]):
        yield f"{place} takes fewer values"
    if after.get("pattern") not in (None, before.get("pattern")):
        yield f"{place} has another pattern"
    for bounds, sign in ((UPPER_BOUNDS, 1), (LOWER_BOUNDS, -1)):
        for bound in filter(after.__contains__, bounds):
            if bound not in before or sign * after[bound] < sign * before[bound]:
                yield f"{place} has a tighter {bound}"


def _choices(document, schema):
    if "$ref" in schema:
        return _choices(document, document["components"]["schemas"][schema["$ref"].split("/")[-1]])
    if "anyOf" in schema:
        return [choice for each in schema["anyOf"] for choice in _choices(document, each)]
    return [schema]
