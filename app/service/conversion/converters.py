"""The versions that this process has loaded. They never change, so none can go stale."""

import ctypes
import shutil
import threading
import time
from dataclasses import dataclass
from pathlib import Path

from app.service.ops.first_start import fill_cache
from app.service.queries import find_version
from app.settings import Settings
from app.store.blobs import Blobs
from app.store.database import Database
from app.store.tables import VersionRow
from najimi.cache import cache_folder
from najimi.conversion.converter import Converter
from najimi.conversion.model import Model, ModelFiles
from najimi.conversion.tables.compiler import evict


@dataclass(slots=True)
class _Loaded:
    converter: Converter
    used_at: float


class Converters:
    def __init__(self, settings: Settings, database: Database, blobs: Blobs) -> None:
        self._database, self._blobs = database, blobs
        self._capacity = settings.loaded_versions
        self.tables = settings.data_dir / "cache" / "tables"
        self._loaded: dict[str, _Loaded] = {}
        # Only loading takes the lock, so a slow load never holds up a loaded version.
        self._loading = threading.RLock()

    def __len__(self) -> int:
        return len(self._loaded)

    def if_loaded(self, version_id: str) -> Converter | None:
        if loaded := self._loaded.get(version_id):
            loaded.used_at = time.monotonic()
            return loaded.converter
        return None

    def get(self, version_id: str) -> Converter:
        if converter := self.if_loaded(version_id):
            return converter
        with self._loading:
            return self.if_loaded(version_id) or self._load(version_id)

    def open(self, files: ModelFiles, base_id: str) -> Converter:
        """A converter for saved files, whether or not they are a version yet."""
        cache = self.tables_of(*files)
        evict(self.tables.glob("*/tables-*"))
        return Converter(Model.open(files), base=self.get(base_id), cache=cache)

    def files(self, version: VersionRow) -> ModelFiles:
        return ModelFiles(*map(self._blobs.path, (version.trigram_blob, version.parameters_blob)))

    def forget(self, version: VersionRow) -> None:
        """Drop a deleted version and its search tables. A twin that shared them rebuilds them."""
        with self._loading:
            self._loaded.pop(version.id, None)
        tables = self.tables_of(Path(version.trigram_blob), Path(version.parameters_blob))
        shutil.rmtree(tables, ignore_errors=True)

    def tables_of(self, trigram: Path, parameters: Path) -> Path:
        return self.tables / f"{trigram.name[:24]}-{parameters.name[:24]}"

    def _load(self, version_id: str) -> Converter:
        with self._database.read() as session:
            version = find_version(session, version_id)
        if version.base:
            converter = self.open(self.files(version), version.base)
        else:
            fill_cache()
            # A packaged base holds nobody's text, so every data folder can share its tables.
            cache = cache_folder() / f"base-{(version.packaged_id or '')[:16]}"
            converter = Converter(Model.open(self.files(version)), cache=cache)
        converter.warm_up()
        _return_free_memory()
        while len(self._loaded) >= self._capacity:
            del self._loaded[min(self._loaded, key=lambda key: self._loaded[key].used_at)]
        self._loaded[version_id] = _Loaded(converter, time.monotonic())
        return converter


def _return_free_memory() -> None:
    """Building search tables frees hundreds of megabytes, which glibc would otherwise keep."""
    if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):
        trim(0)
