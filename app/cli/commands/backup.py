"""The commands that copy a whole deployment out, and in again."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, echo

from app.cli.deployment import deployment
from najimi.errors import DamagedFileError

if TYPE_CHECKING:
    from app.service.ops.backup import Manifest


def backup(file: Annotated[Path, Argument(help="The file to write, such as najimi.zip.")]) -> None:
    """Copy everything into one file. Servers and workers can keep running."""
    from app.service.ops.backup import back_up

    with deployment() as context:
        _tell(f"Backed up to {file}", back_up(context, file))


def restore(
    file: Annotated[Path, Argument(exists=True, dir_okay=False, help="What `backup` wrote.")],
) -> None:
    """Fill a new data folder or an empty database from a backup, whichever kind it came from."""
    from app.service.ops import backup

    with deployment() as context:
        _tell(f"Restored to {context.database.place}", backup.restore(context, file))


def _tell(done: str, manifest: "Manifest") -> None:
    counts = (f"{name} {count:,}" for name, count in manifest.rows.items() if count)
    echo(f"{done}: {', '.join(counts)}, files {len(manifest.blobs):,}.")
    if manifest.damaged:
        raise DamagedFileError(
            f"All was copied except {', '.join(manifest.damaged)}, found damaged when the backup "
            "was made. Copy each from blobs/ in an older backup, or delete what needs it."
        )
