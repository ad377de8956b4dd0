"""What the commands that make a version share."""

from app.cli.client import Client, Json, route
from app.cli.display import show, show_json
from app.cli.reporting import show_report


def finish(client: Client, job: Json) -> str:
    """The id of the version that the job makes."""
    return str(client.finish(job["id"])["model_id"])


def show_version(client: Client, version: str, *, as_json: bool, alias: str = "default") -> None:
    model = client.get(route("models", version))
    report = client.get(route("models", version, "report"))
    if as_json:
        show_json({"model": model, "report": report})
        return
    show_report(report)
    if not model["changed"]:
        show(
            "",
            f"The new version is {version}. It changes nothing, so there is no need to serve it.",
        )
        return
    where = "" if alias == "default" else f" --alias {alias}"
    show("", f"The new version is {version}. To serve it: najimi promote {version}{where}")
