"""The commands that explain a wrong conversion, and correct it."""

from pathlib import Path
from typing import Annotated

from typer import Argument, BadParameter, Option

from app.cli.options import (
    AsJson,
    AsUser,
    Encoding,
    Key,
    ModelOption,
    NewName,
    Parent,
    Url,
    connect,
)

Context = Annotated[str, Option(help="The text to the left.")]


def explain(
    reading: Annotated[str, Argument(help="Kana.")],
    text: Annotated[str | None, Argument(help="The text that should come first.")] = None,
    expected: Annotated[str | None, Option(help="The same, as an option.")] = None,
    model: ModelOption = "default",
    user: AsUser = None,
    context: Context = "",
    as_json: AsJson = False,
    url: Url = None,
    key: Key = None,
) -> None:
    """Show why a conversion came out as it did, and what would help."""
    from app.cli.display import show_json
    from app.cli.explaining import show_explanation
    from app.cli.names import resolve

    body = {"text": reading, "expected": expected or text, "user": user, "context": context}
    with connect(url, key, create=False) as client:
        reply = client.send("POST", "/v1/explain", json=body | {"model": resolve(client, model)})
    (show_json if as_json else show_explanation)(reply)


def correct(
    pairs: Annotated[
        list[str] | None,
        Argument(metavar="[READING TEXT]...", help="Each reading, and then its right text."),
    ] = None,
    file: Annotated[
        Path | None,
        Option(
            exists=True,
            dir_okay=False,
            help="More of them, a row each: reading, text and any context.",
        ),
    ] = None,
    pins: Annotated[
        str | None, Option(metavar="ALIAS", help="Apply this alias's pins again.")
    ] = None,
    remake: Annotated[
        bool, Option("--remake", help="Make the parent's corrections from 0.2.0 again.")
    ] = False,
    parent: Parent = "default",
    context: Context = "",
    name: NewName = None,
    encoding: Encoding = None,
    as_json: AsJson = False,
    url: Url = None,
    key: Key = None,
) -> None:
    """Make a version in which these conversions come first. No alias moves."""
    from app.cli.names import resolve
    from app.cli.training import finish, show_version
    from najimi.text.corrections import read_corrections

    given = pairs or []
    if len(given) % 2 or not (given or file or pins or remake):
        raise BadParameter("Give each reading with its text: najimi correct けっさいずみ 決裁済み")
    corrections = [
        {"reading": reading, "text": text, "context": context}
        for reading, text in zip(given[::2], given[1::2], strict=True)
    ]
    corrections += read_corrections(file, encoding) if file else []
    params = {"corrections": corrections} if corrections else {"remake": remake}
    body = {"method": "correct", "params": params, "pins_of": pins, "name": name}
    with connect(url, key) as client:
        job = client.send("POST", "/v1/jobs", json=body | {"parent": resolve(client, parent)})
        show_version(client, finish(client, job), as_json=as_json, alias=pins or "default")
