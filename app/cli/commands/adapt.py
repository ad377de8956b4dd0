"""The commands that go from text to a new version and its report."""

import json
from typing import Annotated, Any

from typer import Argument, BadParameter, Option

from app.cli.options import (
    AsJson,
    Columns,
    Encoding,
    Format,
    Key,
    Model,
    NewName,
    Parent,
    Redact,
    Url,
    connect,
)

_MORE = "More text: each a file, a folder or a corpus's id"


def adapt(
    files: Annotated[
        list[str], Argument(help="The text to adapt to: files, folders or corpora's ids.")
    ],
    method: Annotated[str, Option(help="auto tries the others, and keeps the best.")] = "auto",
    parent: Parent = "base",
    rules_of: Annotated[
        str | None, Option(metavar="ALIAS", help="Keep this alias's pins and its style.")
    ] = None,
    name: NewName = None,
    param: Annotated[
        list[str] | None,
        Option("--param", "-p", metavar="NAME=VALUE", help="A method's parameter. Repeatable."),
    ] = None,
    max_sentences: Annotated[int | None, Option(min=1, help="Use only the first so many.")] = None,
    heldout: Annotated[str | None, Option(help="To tune on.", rich_help_panel=_MORE)] = None,
    test: Annotated[str | None, Option(help="To report on.", rich_help_panel=_MORE)] = None,
    unlabelled: Annotated[str | None, Option(help="As kana alone.", rich_help_panel=_MORE)] = None,
    guard: Annotated[
        list[str] | None, Option(help="Must not get worse. Repeatable.", rich_help_panel=_MORE)
    ] = None,
    encoding: Encoding = None,
    format: Format = None,
    columns: Columns = None,
    redact: Redact = False,
    as_json: AsJson = False,
    url: Url = None,
    key: Key = None,
) -> None:
    """Train a version on your files, and print what it fixed and broke. No alias moves."""
    from app.cli.client import route
    from app.cli.corpora import uploading
    from app.cli.names import resolve
    from app.cli.training import finish, show_version

    request = {"method": method, "name": name, "max_sentences": max_sentences}
    params = dict(map(_parameter, param or ()))
    sources = {
        "heldout_corpus_id": heldout,
        "test_corpus_id": test,
        "unlabelled_corpus_id": unlabelled,
    }
    with (
        connect(url, key) as client,
        uploading(client, encoding, format, columns, redact) as corpora,
    ):
        request |= {"rules_of": rules_of} if rules_of else {}
        request["parent"] = parent = resolve(client, parent)
        client.get(route("models", parent))  # A wrong name fails before a long upload.
        first, *more = corpora.ids_of(files)
        texts = {role: corpora.id_of(source) for role, source in sources.items() if source}
        guards = list(map(corpora.id_of, guard or ()))
        body = {**request, **texts, "params": params, "guard_corpus_ids": guards}
        body |= {"corpus_ids": [first, *more]} if more else {"corpus_id": first}
        job = client.send("POST", "/v1/jobs", json=body)
        show_version(client, finish(client, job), as_json=as_json, alias=rules_of or "default")


def retrain(
    model: Model,
    flatten: Annotated[
        bool, Option("--flatten", help="Make one version from all their corpora.")
    ] = False,
    as_json: AsJson = False,
    url: Url = None,
    key: Key = None,
) -> None:
    """Train a version and its ancestors again on the present base, as they were first trained."""
    from app.cli.client import route
    from app.cli.names import resolve
    from app.cli.training import finish, show_version

    with connect(url, key) as client:
        model, parent = resolve(client, model), "base"
        ancestors = client.get(route("models", model, "lineage"))["ancestors"]
        older = [] if flatten else [each["id"] for each in reversed(ancestors) if each["parent"]]
        for each in [*older, model]:
            body = {"parent": parent} | ({"flatten": True} if flatten else {})
            job = client.send("POST", route("models", each, "retrain"), json=body)
            parent = finish(client, job)
        show_version(client, parent, as_json=as_json)


def _parameter(setting: str) -> tuple[str, Any]:
    """A value is JSON where it can be, so that numbers and words both go unquoted."""
    name, equals, value = setting.partition("=")
    if not (name and equals):
        raise BadParameter(f"Write {setting!r} as NAME=VALUE, like weight=0.3.", param_hint="-p")
    try:
        return name, json.loads(value, parse_constant=str)
    except ValueError:
        return name, value
