"""Runs a study's cells, several at once, and none whose result is in the folder already."""

import os
import subprocess
import sys
import threading
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

from najimi.errors import NajimiError
from najimi.evaluation.records import write_sentences
from najimi.lm.arrayfile import digest_of
from najimi.progress import Progress
from najimi.studies import cells
from najimi.studies.cells import Cell, Result
from najimi.text.sentence import Sentence

FIXED_WORK = 2_000  # Starting a cell and testing it take as long as training on so many sentences.


def stored(sentences: Sequence[Sentence], folder: Path) -> str:
    """The name of a file that holds them."""
    (partial := folder / "part" / "sentences").parent.mkdir(exist_ok=True)
    name = f"{digest_of(write_sentences(partial, sentences))[:32]}.gz"
    partial.replace(folder / name)
    partial.parent.rmdir()
    return name


def run_cells(
    labels: Mapping[Cell, str], folder: Path, processes: int, progress: Progress
) -> dict[Cell, Result]:
    missing = [cell for cell in labels if not (folder / cell.file_name).exists()]
    total = sum(map(_work, labels))
    done, children = total - sum(map(_work, missing)), _Children(folder)
    progress(done / total, f"{len(labels) - len(missing):,} of {len(labels):,} runs are done")
    with ThreadPoolExecutor(processes) as pool:
        try:
            # The largest first, or one of them would be left to run alone at the end.
            ordered = sorted(missing, key=_work, reverse=True)
            running = {pool.submit(children.run, cell, labels[cell]): cell for cell in ordered}
            for future in as_completed(running):
                future.result()
                done += _work(running[future])
                progress(done / total, f"Finished {labels[running[future]]}")
        finally:
            children.stop()
    return {c: Result.model_validate_json((folder / c.file_name).read_bytes()) for c in labels}


def _work(cell: Cell) -> int:
    return FIXED_WORK + cell.size


class _Children:
    def __init__(self, folder: Path) -> None:
        self._folder, self._lock = folder, threading.Lock()
        self._started: list[subprocess.Popen[bytes]] = []
        self._is_stopped = False

    def run(self, cell: Cell, label: str) -> None:
        # -P keeps modules in the working directory from being imported.
        command = [
            sys.executable,
            "-P",
            "-m",
            cells.__name__,
            cell.model_dump_json(),
            str(self._folder),
        ]
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
        with self._lock:
            if self._is_stopped:
                return
            child = subprocess.Popen(command, stderr=subprocess.PIPE, env=environment)
            self._started.append(child)
        said = child.communicate()[1].decode(errors="replace").strip().rpartition("\n")[2]
        if child.returncode:
            cause = said or "It was killed, most likely for lack of memory. Use fewer processes."
            raise NajimiError(
                f"The run of {label} failed. {cause} The study keeps what it has finished, and "
                "goes on from there when it is started again."
            )

    def stop(self) -> None:
        with self._lock:
            self._is_stopped = True
            for child in self._started:
                child.kill()
