"""The commands that make and revoke API keys. They work on the database, so they need no key."""

import json
from dataclasses import asdict
from typing import Annotated

from typer import Argument, BadParameter, Option, Typer, echo

from app.cli.deployment import deployment
from najimi.errors import InputError

keys = Typer(help="Make, list and revoke API keys.", no_args_is_help=True)

_SCOPES = "convert, learn, train or admin. Repeat it, or use commas, for several."


@keys.command()
def create(
    name: Annotated[str, Argument(help="Whose key it is, or what it is for.")],
    scope: Annotated[list[str] | None, Option("--scope", "-s", help=_SCOPES)] = None,
    user: Annotated[str | None, Option(help="Let it act for this user only.")] = None,
    alias: Annotated[
        str | None, Option(help="Let it use this alias only. The scope is then convert by default.")
    ] = None,
    requests_per_minute: Annotated[int | None, Option(help="A limit of its own.")] = None,
) -> None:
    """Print a new key. From the first key on, every request needs one."""
    from pydantic import ValidationError

    from app.service.auth import keys as service
    from app.service.versions import aliases

    if not (scope or alias):
        raise BadParameter(f"Say what the key may do: {_SCOPES}", param_hint="--scope")
    scopes = ",".join(scope or ["convert"]).replace(",", " ").split()
    fields = {"scopes": scopes, "user": user, "requests_per_minute": requests_per_minute}
    try:
        new = service.NewKey.model_validate({"name": name, "alias": alias, **fields})
    except ValidationError as error:
        raise InputError(" ".join(f"{f['loc'][0]}: {f['msg']}." for f in error.errors())) from None
    with deployment() as context:
        context.database.migrate()
        key, secret = service.create(context.database, new)
        place = context.database.place
        is_missing = alias and not aliases.served_ids(context, alias)
    echo(secret)
    if is_missing:
        echo(f"There is no alias {alias!r} yet. The key converts once there is.", err=True)
    echo(f"Made {key.id} in {place}. Keep the key now: it cannot be shown again.", err=True)


@keys.command("list")
def list_keys(as_json: Annotated[bool, Option("--json", help="For programs.")] = False) -> None:
    """List the keys, without their secrets."""
    from app.service.auth import keys as service

    with deployment() as context:
        context.database.migrate()
        found = service.every(context.database)
    if as_json:
        echo(json.dumps(list(map(asdict, found)), default=lambda at: at.isoformat(), indent=2))
        return
    for key in found:
        facts = [key.id, "revoked" if key.revoked_at else "active ", key.name, ",".join(key.scopes)]
        facts += [f"user={key.user}"] if key.user else []
        facts += [f"alias={key.alias}"] if key.alias else []
        facts += [f"{key.requests_per_minute}/minute"] if key.requests_per_minute else []
        echo("  ".join(facts))
    if not found:
        echo("There are no keys, so the server answers only its own machine.", err=True)


@keys.command()
def revoke(key_id: Annotated[str, Argument(metavar="ID", help="As `keys list` gives it.")]) -> None:
    """Revoke a key. Every server refuses it by the time this returns."""
    from app.service.auth import keys as service

    with deployment() as context:
        context.database.migrate()
        key = service.revoke(context.database, key_id)
    echo(f"Revoked {key.id} ({key.name}).")
