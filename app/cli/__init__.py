"""The `najimi` command. Each command imports what it needs itself, so `--help` answers at once."""

from collections.abc import Callable
from typing import Annotated

import typer

from app.cli.commands import (
    adapt,
    backup,
    build_base,
    compare,
    convert,
    corpora,
    dictionary,
    fix,
    grammar,
    keys,
    pins,
    policy,
    refresh,
    roster,
    serve,
    skkserv,
    study,
    style,
    transfer,
    versions,
)
from app.garbage import collect_less
from najimi import __version__
from najimi.errors import NajimiError

cli = typer.Typer(
    help="Kana-Kanji conversion that adapts to your text.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
COMMANDS: dict[str, Callable[..., None]] = {
    "convert": convert.convert,
    "explain": fix.explain,
    "correct": fix.correct,
    "adapt": adapt.adapt,
    "retrain": adapt.retrain,
    "refresh": refresh.refresh,
    "compare": compare.compare,
    "study": study.study,
    "models": versions.models,
    "promote": versions.promote,
    "policy": policy.policy,
    "rollback": versions.rollback,
    "export": transfer.export,
    "import": transfer.import_version,
    "serve": serve.serve,
    "worker": serve.worker,
    "skkserv": skkserv.skkserv,
    "backup": backup.backup,
    "restore": backup.restore,
    "build-base": build_base.build_base,
}
for name, command in COMMANDS.items():
    cli.command(name)(command)
cli.add_typer(corpora.corpora, name="corpora")
cli.add_typer(dictionary.dictionary, name="dictionary")
cli.add_typer(grammar.grammar, name="grammar")
cli.add_typer(keys.keys, name="keys")
cli.add_typer(pins.pins, name="pins")
cli.add_typer(roster.roster, name="roster")
cli.add_typer(style.style, name="style")


def _print_release(asked: bool) -> None:
    if asked:
        typer.echo(f"najimi {__version__}")
        raise typer.Exit


@cli.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_release, is_eager=True, help="Show the release."),
    ] = False,
) -> None:
    """The options that come before a command."""


def main() -> None:
    collect_less()
    try:
        cli(prog_name="najimi")
    except NajimiError as error:
        typer.echo(f"Error: {error}", err=True)
        raise SystemExit(1) from None
