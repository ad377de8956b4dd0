"""The command that shows and changes the limits of an alias's gate."""

from typing import Annotated

from typer import Argument, Option

from app.cli.limits import HELP, given_limits, limit_option
from app.cli.options import AsJson, Key, Url, connect

_PANEL = "Limits: each stays as it is unless given"
_TIES = "Overlook a difference that could be chance."


def policy(
    alias: Annotated[str, Argument(help="The alias whose gate it is.")] = "default",
    min_rer: Annotated[str | None, limit_option("min_rer", _PANEL)] = None,
    max_error_ratio: Annotated[str | None, limit_option("max_error_ratio", _PANEL)] = None,
    max_guard_loss: Annotated[str | None, limit_option("max_guard_loss", _PANEL)] = None,
    max_broken: Annotated[str | None, limit_option("max_broken", _PANEL)] = None,
    max_served_loss: Annotated[str | None, limit_option("max_served_loss", _PANEL)] = None,
    max_drift: Annotated[str | None, limit_option("max_drift", _PANEL)] = None,
    allow_ties: Annotated[bool | None, Option(help=_TIES, rich_help_panel=_PANEL)] = None,
    as_json: AsJson = False,
    url: Url = None,
    key: Key = None,
) -> None:
    """Show the limits of an alias's gate, or change some."""
    from app.cli.client import route
    from app.cli.display import show, show_json, table

    changes = given_limits(
        min_rer=min_rer,
        max_error_ratio=max_error_ratio,
        max_guard_loss=max_guard_loss,
        max_broken=max_broken,
        max_served_loss=max_served_loss,
        max_drift=max_drift,
    ).model_dump(exclude_unset=True)
    changes |= {} if allow_ties is None else {"allow_ties": allow_ties}
    with connect(url, key, create=bool(changes)) as client:
        if changes:
            now = client.send("PATCH", route("aliases", alias, "policy"), json=changes)["policy"]
        else:
            now = client.get(route("aliases", alias))["policy"]
    if as_json:
        show_json(now)
    else:
        values = ("off" if now.get(rule) is None else f"{now[rule]:g}" for rule in HELP)
        ties = "allow_ties", "on" if now.get("allow_ties") else "off", _TIES
        rows = [*zip(HELP, values, HELP.values(), strict=True), ties]
        show(table(("Rule", "Limit", "Meaning"), rows))
