"""Fills the cache folder from two processes of its own, which halves the wait.

Compiling the kernels and indexing the dictionary leave some 150 MB in the heap, which a server
would hold for as long as it ran. Processes that start together also do the work only once.
"""

import hashlib
import logging
import os
import sys
from contextlib import ExitStack, suppress
from pathlib import Path
from subprocess import DEVNULL

import numpy as np
from filelock import FileLock

from app.service.subprocesses import exit_with_parent, start_child
from najimi.adaptation.online.profile import warm_up_learning
from najimi.cache import cache_folder
from najimi.conversion.analysis.segmentation import warm_up_alignment
from najimi.conversion.base import base_converter, packaged_id
from najimi.conversion.converter import Converter
from najimi.conversion.dictionary.lexicon import CLASSES, NOUN, Entry
from najimi.conversion.dictionary.system import Dictionary
from najimi.conversion.input_method.typos.detection import warm_up_typos
from najimi.conversion.model import Model
from najimi.lm.kneser_ney import estimate

log = logging.getLogger(__name__)


def fill_cache() -> None:
    """Failure is no error: the caller then makes what is missing, or meets the cause itself."""
    done = cache_folder() / f"filled-{_installation()}"
    if done.exists():
        return
    with suppress(OSError), FileLock(done.with_suffix(".lock")):
        if not done.exists():
            log.info("Compiling the search and indexing the dictionary. This is done once.")
            if _do_tasks():
                done.touch()


def _do_tasks() -> bool:
    with ExitStack() as stack:
        children = [
            stack.enter_context(start_child(__name__, task, stdout=DEVNULL, stderr=DEVNULL))
            for task in TASKS
        ]
        return {child.wait() for child in children} == {0}


def _installation() -> str:
    """Numba ties compiled code to its source, so an upgrade starts afresh.

    An image keeps only the whole seconds of a file's time.
    """
    source = f"{__file__} {int(Path(__file__).stat().st_mtime)} {sys.version} {packaged_id()}"
    return hashlib.sha256(os.fsencode(source)).hexdigest()[:16]


def _index() -> None:
    warm_up_learning(base_converter())
    warm_up_alignment()


def _compile() -> None:
    """Kernels depend only on the arrays' types, so one word stands in for the dictionary."""
    word = Entry("て", "手", NOUN, NOUN, 0)
    dictionary = Dictionary.of([word], np.zeros((CLASSES, CLASSES), np.int16), "")
    converter = Converter(Model(estimate([["手/て"]]), ""), dictionary=dictionary)
    converter.warm_up_search()
    warm_up_typos(converter)


TASKS = {"index": _index, "compile": _compile}

if __name__ == "__main__":
    exit_with_parent()
    TASKS[sys.argv[1]]()
