"""The `najimi` command. Each command imports what it needs itself, so `--help` answers at once."""

import typer

from app.cli import building, serving, skk
from app.errors import NajimiError

cli = typer.Typer(
    help="Kana-Kanji conversion that adapts to your text.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
cli.command()(serving.serve)
cli.command()(serving.worker)
cli.command()(skk.skkserv)
cli.command()(building.build_base)


def main() -> None:
    try:
        cli(prog_name="najimi")
    except NajimiError as error:
        typer.echo(f"Error: {error}", err=True)
        raise SystemExit(1) from None
