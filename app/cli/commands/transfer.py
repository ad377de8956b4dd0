"""The commands that move a version out to a file, and in from one."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

from typer import Argument, BadParameter, Option

from app.cli.options import AsJson, Key, Model, NewName, Url, connect
from najimi.errors import InputError


def export(
    model: Model = "default",
    output: Annotated[
        Path | None,
        Option("--output", "-o", dir_okay=False, help="By default, named after the version's id."),
    ] = None,
    arpa: Annotated[bool, Option("--arpa", help="Write the trigram alone, as ARPA.")] = False,
    sentences: Annotated[
        bool, Option(help="Include the test sentences and the report's examples.")
    ] = True,
    force: Annotated[bool, Option("--force", help="Replace a file that exists.")] = False,
    as_json: AsJson = False,
    url: Url = None,
    key: Key = None,
) -> None:
    """Write a version to one file, with its report and its test sentences."""
    from app.cli.client import route
    from app.cli.display import show, show_json
    from app.cli.names import resolve

    with connect(url, key, create=False) as client:
        version = client.get(route("models", resolve(client, model)))["id"]
        path = output or Path(f"{version}.{'arpa' if arpa else 'najimi'}")
        if path.exists() and not (force and path.is_file()):
            raise InputError(f"{path} exists. Choose another --output, or --force over a file.")
        source = route("models", version, "arpa" if arpa else "export")
        query = {} if sentences or arpa else {"sentences": False}
        size = _save(client.download(source, **query), path)
    if as_json:
        show_json({"model": version, "path": str(path), "bytes": size})
    else:
        show(f"Wrote {version} to {path} ({size / 1e6:,.1f} MB).")


def import_version(
    file: Annotated[Path, Argument(exists=True, dir_okay=False, help="What `export` wrote.")],
    arpa: Annotated[bool, Option("--arpa", help="The file is a trigram, as ARPA.")] = False,
    corpus_size: Annotated[int | None, Option(min=1, help="The words behind that trigram.")] = None,
    name: NewName = None,
    as_json: AsJson = False,
    url: Url = None,
    key: Key = None,
) -> None:
    """Make a version from an export or an ARPA model. No alias moves."""
    from app.cli.display import show, show_json

    if corpus_size and not arpa:
        raise BadParameter("An export knows its size. Leave this out.", param_hint="--corpus-size")
    path = "/v1/models/import/arpa" if arpa else "/v1/models/import"
    with connect(url, key) as client:
        version = client.upload(path, file, name=name, corpus_size=corpus_size)
    if as_json:
        show_json(version)
    else:
        show(f"The new version is {version['id']}. To serve it: najimi promote {version['id']}")


def _save(chunks: Iterable[bytes], path: Path) -> int:
    """The file appears whole or not at all."""
    partial = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        with partial.open("wb") as file:
            size = sum(map(file.write, chunks))
        partial.replace(path)
    except OSError as error:
        raise InputError(
            f"{path} cannot be written ({error.strerror}). Choose another --output."
        ) from error
    finally:
        if partial.exists():
            partial.unlink()
    return size
