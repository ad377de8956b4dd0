"""One method at one size on one domain. Each runs as `python -m najimi.studies.cells`.

A process of its own gives its memory back, and asks nothing of the caller's main module.
"""

import hashlib
import sys
from dataclasses import replace
from pathlib import Path

from pydantic import BaseModel

from najimi.adaptation.data import Data
from najimi.adaptation.registry import METHODS, adapt
from najimi.conversion.base import base_converter, packaged_id
from najimi.conversion.converter import Converter, Mode
from najimi.errors import NajimiError
from najimi.evaluation.comparison import Evaluation, System
from najimi.evaluation.records import read_sentences
from najimi.evaluation.schema import CurvePoint, Everyday
from najimi.threads import in_threads

FORMAT_VERSION = 1
BASE = "base"
# These turn off what Najimi has added to each method.
PAPERS_PARAMS: dict[str, dict[str, object]] = {
    "mdi": {"absences": False},
    "msr": {"margin": 0, "runs": 1},
    "unsupervised": {"damping": 0},
}


class Cell(BaseModel, frozen=True):
    """Each part is a file of sentences that is named by its hash. The method may be `BASE`."""

    train: str
    heldout: str
    test: str
    method: str
    size: int
    seed: int
    as_papers: bool
    mode: Mode
    release: str

    @property
    def file_name(self) -> str:
        """Whatever could change the result changes this."""
        facts = f"{FORMAT_VERSION} {packaged_id()} {self.model_dump_json()}"
        return f"{hashlib.sha256(facts.encode()).hexdigest()[:32]}.json"


class Result(BaseModel):
    outputs: list[str]
    """The first candidate for each test sentence."""
    chosen: CurvePoint | None = None
    everyday: Everyday | None = None


def run(cell: Cell, folder: Path) -> Result:
    """Training is given no test sentence."""
    base = version = _base(cell.as_papers)
    chosen = everyday = None
    if cell.method != BASE:
        train = list(read_sentences(folder / cell.train, stop=cell.size))
        if METHODS[cell.method].needs == "readings":
            train = [replace(sentence, text=None, words=()) for sentence in train]
        data = Data(train, list(read_sentences(folder / cell.heldout)), [])
        params: dict[str, object] = {"seed": cell.seed}
        if cell.as_papers:
            params |= {"scope": "everywhere", **PAPERS_PARAMS.get(cell.method, {})}
        outcome = adapt(cell.method, base, data, params)
        version = base.derive(outcome.model)
        chosen = next((point for point in outcome.curve if point.chosen), None)
        evaluation = Evaluation(System(BASE, base), System(cell.method, version), cell.mode)
        everyday = evaluation.run([]).report.everyday
    test = list(read_sentences(folder / cell.test))
    outputs = in_threads(lambda s: version.texts(s.reading or "", mode=cell.mode)[0], test)
    return Result(outputs=outputs, chosen=chosen, everyday=everyday)


def _base(as_papers: bool) -> Converter:
    base = base_converter()
    if not as_papers:
        return base
    plain = Converter(replace(base.model, context=None, network=None), base=base)
    return plain.as_base()


def main() -> None:
    cell, folder = Cell.model_validate_json(sys.argv[1]), Path(sys.argv[2])
    try:
        content = run(cell, folder).model_dump_json()
    except NajimiError as error:
        raise SystemExit(str(error)) from None
    # A result is whole or absent, so an interrupted study can trust what it finds.
    partial = folder / f"{cell.file_name}.part"
    partial.write_text(content, encoding="utf-8")
    partial.replace(folder / cell.file_name)


if __name__ == "__main__":
    main()
