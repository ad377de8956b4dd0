"""One process's handles on a deployment. Every use case takes it as its first argument."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from app.service.auth.keys import Keyring
from app.service.auth.quotas import Quotas
from app.service.conversion.conversion import Conversions
from app.service.conversion.converters import Converters
from app.service.conversion.current_roster import CurrentRoster
from app.service.scheduling import Scheduler
from app.service.users.profiles import Profiles
from app.settings import Settings
from app.store.blobs import Blobs
from app.store.database import Database
from app.store.ledger import Ledger
from app.store.queue import Queue
from najimi.errors import NajimiError, UnavailableError


class Context:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.scratch_root = settings.data_dir / "scratch"
        try:
            settings.data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
            self.scratch_root.mkdir(exist_ok=True)
        except OSError as error:
            raise NajimiError(
                f"The data folder {settings.data_dir} cannot be written ({error.strerror}). "
                "Set NAJIMI_DATA_DIR to a folder that can.",
                "not_writable",
            ) from error
        self.database = Database(settings)
        self.blobs = Blobs(settings)
        self.ledger = Ledger(self.database, self.blobs, settings.reclaim_seconds)
        self.queue = Queue(settings)
        self.keyring = Keyring(self.database)
        self.quotas = Quotas(settings)
        self.converters = Converters(settings, self.database, self.blobs)
        self.profiles = Profiles(self.database, settings.user_cache_bytes)
        self.conversions = Conversions(settings, self.database, self.converters, self.profiles)
        self.roster, self.scheduler = CurrentRoster(self.database), Scheduler(settings)

    @contextmanager
    def scratch(self) -> Iterator[Path]:
        """A folder on the data disk: the system's temporary one is often small, or in memory.

        Windows cannot remove a file that is still mapped, so that is left to housekeeping.
        """
        with tempfile.TemporaryDirectory(
            dir=self.scratch_root, ignore_cleanup_errors=True
        ) as folder:
            yield Path(folder)

    def not_writable(self) -> UnavailableError:
        return UnavailableError(
            f"The data folder {self.settings.data_dir} cannot be written. Make it writable for the "
            "server's user again, and retry. Nothing that was stored is lost.",
            "not_writable",
        )

    def close(self) -> None:
        self.conversions.close()
        self.queue.close()
        self.database.close()
