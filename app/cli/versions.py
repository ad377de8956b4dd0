"""The commands that list, serve and export versions."""

import os
from collections.abc import Iterable
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from app.cli.options import REFUSED, AliasName, AsJson, Key, Url, connect
from app.errors import InputError

if TYPE_CHECKING:
    from app.cli.client import Json

Model = Annotated[str, Argument(help="A version's id, or an alias.")]


def models(
    model: Annotated[str | None, Argument(help="Show this one, with its report.")] = None,
    as_json: AsJson = False,
    url: Url = None,
    key: Key = None,
) -> None:
    """List the versions, newest first, or show one's report."""
    from app.cli.client import route
    from app.cli.display import show, show_json, table
    from app.cli.reporting import show_report

    with connect(url, key, create=False) as client:
        found = [client.get(route("models", model))] if model else list(client.every("/v1/models"))
        has_report = model and found[0]["parent"]
        report = client.get(route("models", found[0]["id"], "report")) if has_report else None
    if as_json:
        show_json({"model": found[0], "report": report} if model else found)
        return
    show(table(("Version", "Aliases", "Name", "Method", "Parent", "Made"), map(_row, found)))
    if report:
        show("")
        show_report(report)


def promote(
    model: Model,
    alias: AliasName = "default",
    force: Annotated[bool, Option("--force", help="Move it even if the gate refuses.")] = False,
    check: Annotated[bool, Option("--check", help="Only ask the gate.")] = False,
    note: Annotated[str, Option(help="Kept in the alias's history.")] = "",
    as_json: AsJson = False,
    url: Url = None,
    key: Key = None,
) -> None:
    """Point an alias at a version, through the gate. The exit status is 3 if it refuses."""
    from app.cli.client import RefusalError, route
    from app.cli.display import show_json

    body, moved = {"model": model, "force": force, "note": note}, None
    with connect(url, key) as client:
        try:
            if check:
                gate = client.send("POST", route("aliases", alias, "check"), json=body)
            else:
                moved = client.send("PUT", route("aliases", alias), json=body)
                gate = moved.pop("gate")
        except RefusalError as error:
            if error.problem["code"] != "gate_refused":
                raise
            gate = {"passed": False} | {part: error.problem[part] for part in ("reasons", "report")}
    if as_json:
        show_json(gate | {"alias": moved})
    else:
        _show_promotion(alias, gate, moved=moved is not None)
    raise Exit(0 if gate["passed"] or moved else REFUSED)


def rollback(
    alias: Annotated[str, Argument(help="The alias to move back.")] = "default",
    as_json: AsJson = False,
    url: Url = None,
    key: Key = None,
) -> None:
    """Undo an alias's last move. Repeat it to go further back."""
    from app.cli.client import route
    from app.cli.display import show, show_json

    with connect(url, key) as client:
        moved = client.send("POST", route("aliases", alias, "rollback"))
    if as_json:
        show_json(moved)
    else:
        show(f"{alias} serves {moved['model']} again.")


def export(
    model: Model = "default",
    output: Annotated[
        Path | None,
        Option("--output", "-o", dir_okay=False, help="By default, named after the version's id."),
    ] = None,
    arpa: Annotated[bool, Option("--arpa", help="Write the trigram alone, as ARPA.")] = False,
    force: Annotated[bool, Option("--force", help="Replace a file that exists.")] = False,
    as_json: AsJson = False,
    url: Url = None,
    key: Key = None,
) -> None:
    """Write a version to one file, with its report and its test sentences."""
    from app.cli.client import route
    from app.cli.display import show, show_json

    with connect(url, key, create=False) as client:
        version = client.get(route("models", model))["id"]
        path = output or Path(f"{version}.{'arpa' if arpa else 'najimi'}")
        if path.exists() and not (force and path.is_file()):
            raise InputError(f"{path} exists. Choose another --output, or --force over a file.")
        size = _save(client.download(route("models", version, "arpa" if arpa else "export")), path)
    if as_json:
        show_json({"model": version, "path": str(path), "bytes": size})
    else:
        show(f"Wrote {version} to {path} ({size / 1e6:,.1f} MB).")


def _row(version: "Json") -> list[str]:
    made = datetime.fromisoformat(version["created_at"]).astimezone()
    labels = (version[field] or "" for field in ("name", "method", "parent"))
    return [version["id"], ", ".join(version["aliases"]), *labels, f"{made:%Y-%m-%d %H:%M}"]


def _show_promotion(alias: str, gate: "Json", *, moved: bool) -> None:
    from app.cli.display import show
    from app.cli.reporting import show_examples, show_reasons, show_summary

    version = gate["report"]["new"]["model"]
    show_summary(gate["report"])
    if gate["reasons"]:
        show_reasons("Overridden:" if moved else "The gate refuses:", gate["reasons"])
        show_examples("For example:", gate["reasons"][0]["examples"])
    if moved:
        show(f"{alias} now serves {version}.")
    elif gate["passed"]:
        show(f"The gate would let {alias} serve {version}.")
    else:
        show("", f"{alias} has not moved. --force overrides the gate.")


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
