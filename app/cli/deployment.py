"""For commands that work on the database and the blobs themselves, not through a server."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING

from najimi.errors import NajimiError

if TYPE_CHECKING:
    from app.service.context import Context


@contextmanager
def deployment() -> Iterator["Context"]:
    """Nothing is migrated yet."""
    from app.service.context import Context
    from app.settings import read_settings

    with explaining_outages(), closing(Context(read_settings())) as context:
        yield context


@contextmanager
def explaining_outages() -> Iterator[None]:
    """Ends the command with a message, not a traceback."""
    import sqlite3

    from sqlalchemy.exc import DatabaseError

    from app.store.database import OUTAGES
    from app.store.disposable import is_damaged

    try:
        yield
    except OUTAGES as error:
        cause = str(getattr(error, "orig", error)).partition("\n")[0]
        raise NajimiError(
            f"The database cannot be used ({cause}). Check NAJIMI_DATABASE_URL and "
            "NAJIMI_DATA_DIR, that the database is running, and that its disk has room."
        ) from error
    except (DatabaseError, sqlite3.DatabaseError) as error:
        if not is_damaged(getattr(error, "orig", error)):
            raise
        raise NajimiError(
            "The SQLite database is damaged. Keep the data folder as it is, set NAJIMI_DATA_DIR "
            "to a new one, and run `najimi restore` on a backup."
        ) from error
    except OSError as error:
        raise NajimiError(
            f"{error}. Check the path, its permissions and the free space."
        ) from error
