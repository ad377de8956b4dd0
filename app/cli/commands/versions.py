"""The commands that list and serve versions."""

from datetime import datetime
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from app.cli.options import REFUSED, AliasName, AsJson, Key, Model, Url, connect

if TYPE_CHECKING:
    from app.cli.client import Json


def models(
    model: Annotated[str | None, Argument(help="Show this one, with its report.")] = None,
    as_json: AsJson = False,
    url: Url = None,
    key: Key = None,
) -> None:
    """List the versions, newest first, or show one's report."""
    from app.cli.client import route
    from app.cli.display import show, show_json, table
    from app.cli.names import resolve
    from app.cli.reporting import show_report

    with connect(url, key, create=False) as client:
        model = model and resolve(client, model)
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
    for version in found:
        if version.get("on_old_base") and version["job_id"] and (model or version["aliases"]):
            show("", f"{version['id']} is on an older base. Run: najimi retrain {version['id']}")
        if version.get("personal_data_protection") == "limited":
            remedy = (
                f"Run: najimi retrain {version['id']}" if version["job_id"] else "Train it again."
            )
            show("", f"{version['id']} has only limited protection of personal data. {remedy}")
        if version.get("has_old_corrections") and (model or version["aliases"]):
            show(
                "",
                f"The corrections of {version['id']} are from 0.2.0, and can break like-sounding "
                f"phrases. Run: najimi correct --remake --parent {version['id']}",
            )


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
    from app.cli.names import resolve

    moved = None
    with connect(url, key) as client:
        body = {"model": resolve(client, model), "force": force, "note": note}
        try:
            if check:
                gate = client.send("POST", route("aliases", alias, "check"), json=body)
            else:
                moved = client.send("PUT", route("aliases", alias), json=body)
                gate = moved.pop("gate")
        except RefusalError as error:
            if error.problem["code"] != "gate_refused":
                raise
            gate = error.judgement()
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

    with connect(url, key, create=False) as client:
        moved = client.send("POST", route("aliases", alias, "rollback"))
    if as_json:
        show_json(moved)
    else:
        show(f"{alias} serves {moved['model']} again.")
        if gone := moved.get("passed_over"):
            show(f"It passed over versions that have been deleted: {', '.join(gone)}.")
        for pin in moved.get("dropped_pins", ()):
            show(f"No longer pinned: {pin['reading']} → {pin['text']}")


def _row(version: "Json") -> list[str]:
    made = datetime.fromisoformat(version["created_at"]).astimezone()
    labels = (version[field] or "" for field in ("name", "method", "parent"))
    return [version["id"], ", ".join(version["aliases"]), *labels, f"{made:%Y-%m-%d %H:%M}"]


def _show_promotion(alias: str, gate: "Json", *, moved: bool) -> None:
    from app.cli.display import show
    from app.cli.reporting import show_judgement

    version = gate["report"]["new"]["model"]
    show_judgement(gate, overridden=moved)
    if moved:
        show(f"{alias} now serves {version}.")
    elif gate["passed"]:
        show(f"The gate would let {alias} serve {version}.")
    elif any(reason["rule"] == "pinned" for reason in gate["reasons"]):
        show("", f"{alias} has not moved. To keep both its pins and this version's changes, run:")
        show(f"  najimi correct --pins {alias} --parent {version}")
        show("Then promote the version that this makes. `najimi pins remove` gives a pin up.")
    else:
        show("", f"{alias} has not moved. --force overrides the gate.")
