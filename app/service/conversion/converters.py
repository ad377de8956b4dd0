"""The versions that this process has loaded. They never change, so none can go stale."""

import ctypes
import shutil
import sys
import threading
import time
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from sqlalchemy import select

from app.service.ops.first_start import fill_cache
from app.service.queries import find_version
from app.settings import Settings
from app.store.blobs import Blobs, digest_in
from app.store.database import Database
from app.store.tables import VersionRow
from najimi.cache import cache_folder
from najimi.conversion.converter import Converter
from najimi.conversion.model import Model, ModelFiles
from najimi.conversion.split_files import SplitFiles
from najimi.conversion.tables.compiler import evict

ModelKeys = tuple[str, str, str | None]  # Those of a trigram, its parameters and any layers.
MODEL_KEYS = select(VersionRow.trigram_blob, VersionRow.parameters_blob, VersionRow.layers_blob)


@dataclass(slots=True)
class _Loaded:
    converter: Converter
    used_at: float
    is_base: bool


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
        # What may wait for the network comes before the lock.
        with self._database.read() as session:
            version = find_version(session, version_id)
        files = self.files(version)
        if version.base:
            self.get(version.base)
        with self._loading:
            return self.if_loaded(version_id) or self._load(version, files)

    def open(self, files: SplitFiles, base_id: str) -> Converter:
        """A converter for saved files, whether or not they are a version yet."""
        evict(self.tables.glob("*/tables-*"))
        static = self.get(base_id)
        if not self._is_static_part(base_id, files.static):
            tables = self._static_tables(*files.static)
            static = Converter(Model.open(files.static), base=static, cache=tables)
        cache = self._layer_tables(files.layers) if files.layers else None
        return static.derive(files.on(static.model), cache)

    def files(self, version: VersionRow) -> SplitFiles:
        path, own = self._blobs.path, (version.layers_blob, version.rules_blob)
        static = ModelFiles(path(version.trigram_blob), path(version.parameters_blob))
        return SplitFiles(static, *(path(key) if key else None for key in own))

    def forget(self, version_id: str, tables: Iterable[Path]) -> None:
        """Drop a deleted version, and the search tables that only it needed."""
        with self._loading:
            self._loaded.pop(version_id, None)
        for folder in tables:
            shutil.rmtree(folder, ignore_errors=True)

    def tables_of(self, keys: ModelKeys) -> set[Path]:
        """The folders in which a version's search tables may be cached."""
        trigram, parameters, layers = keys
        own = {self._layer_tables(Path(layers))} if layers else set()
        return {self._static_tables(Path(trigram), Path(parameters)), *own}

    def _static_tables(self, trigram: Path, parameters: Path) -> Path:
        return self.tables / f"{digest_in(trigram)[:24]}-{digest_in(parameters)[:24]}"

    def _layer_tables(self, layers: Path) -> Path:
        return self.tables / digest_in(layers)[:24]

    def _is_static_part(self, base_id: str, files: ModelFiles) -> bool:
        with self._database.read() as session:
            base = find_version(session, base_id)
        own = base.trigram_blob, base.parameters_blob
        return list(map(digest_in, own)) == list(map(digest_in, files))

    def _load(self, version: VersionRow, files: SplitFiles) -> Converter:
        if version.base:
            converter = self.open(files, version.base)
        else:
            fill_cache()
            # A packaged base holds nobody's text, so every data folder can share its tables.
            cache = cache_folder() / f"base-{(version.packaged_id or '')[:16]}"
            converter = Converter(files.open(), cache=cache)
        converter.warm_up()
        _return_free_memory()
        # A base takes no place: its versions hold it anyway.
        trained = [key for key, each in self._loaded.items() if not each.is_base]
        trained.sort(key=lambda key: self._loaded[key].used_at, reverse=True)
        for key in trained[self._capacity - 1 :] if version.base else ():
            del self._loaded[key]
        self._loaded[version.id] = _Loaded(converter, time.monotonic(), not version.base)
        return converter


def _return_free_memory() -> None:
    """Building search tables frees hundreds of megabytes, which glibc would otherwise keep."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
