"""The `najimi` command. Each command imports what it needs itself, so `--help` answers at once."""

from collections.abc import Callable

import typer

from app.cli import (
    adapting,
    backups,
    building,
    comparing,
    converting,
    keys,
    serving,
    skk,
    transfer,
    versions,
)
from app.errors import NajimiError

cli = typer.Typer(
    help="Kana-Kanji conversion that adapts to your text.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
COMMANDS: dict[str, Callable[..., None]] = {
    "convert": converting.convert,
    "adapt": adapting.adapt,
    "compare": comparing.compare,
    "models": versions.models,
    "promote": versions.promote,
    "rollback": versions.rollback,
    "export": transfer.export,
    "import": transfer.import_version,
    "serve": serving.serve,
    "worker": serving.worker,
    "skkserv": skk.skkserv,
    "backup": backups.backup,
    "restore": backups.restore,
    "build-base": building.build_base,
}
for name, command in COMMANDS.items():
    cli.command(name)(command)
cli.add_typer(keys.keys, name="keys")


def main() -> None:
    try:
        cli(prog_name="najimi")
    except NajimiError as error:
        typer.echo(f"Error: {error}", err=True)
        raise SystemExit(1) from None
