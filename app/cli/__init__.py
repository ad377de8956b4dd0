"""The `najimi` command. Each command imports what it needs itself, so `--help` answers at once."""

import typer

from app.cli import adapting, backups, building, comparing, converting, keys, serving, skk, versions
from app.errors import NajimiError

cli = typer.Typer(
    help="Kana-Kanji conversion that adapts to your text.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
for command in (
    converting.convert,
    adapting.adapt,
    comparing.compare,
    versions.models,
    versions.promote,
    versions.rollback,
    versions.export,
    serving.serve,
    serving.worker,
    skk.skkserv,
    backups.backup,
    backups.restore,
    building.build_base,
):
    cli.command()(command)
cli.add_typer(keys.keys, name="keys")


def main() -> None:
    try:
        cli(prog_name="najimi")
    except NajimiError as error:
        typer.echo(f"Error: {error}", err=True)
        raise SystemExit(1) from None
