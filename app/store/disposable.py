"""SQLite files that hold nothing lasting, and so are made again when they are damaged."""

import logging
import sqlite3
from pathlib import Path

log = logging.getLogger(__name__)


def is_damaged(error: BaseException) -> bool:
    primary_code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    return primary_code in (sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_CORRUPT)


def remove_if_damaged(file: Path, error: sqlite3.Error) -> bool:
    """Close every connection to it first."""
    if not is_damaged(error):
        return False
    log.warning("%s is damaged, and is made again. It held nothing that has to last.", file.name)
    for suffix in ("-wal", "-shm", "-journal", ""):
        Path(f"{file}{suffix}").unlink(missing_ok=True)
    return True
