"""Trigram estimation from a file of segmented text to a model file, against KenLM's lmplz.

    python -m benchmarks.estimation DATA_FOLDER LMPLZ [--segmented FILE]

The text is the background, cut into words first unless --segmented names a file that already is.
"""

import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.common import parser, show
from najimi.adaptation.base_model.background import read_background
from najimi.lm.kneser_ney import estimate
from najimi.lm.storage import save_trigram
from najimi.lm.vocabulary import END, START
from najimi.progress import Progress


def segment(data: Path, path: Path) -> Path:
    background = read_background([data / "background"], Progress())
    tokens = np.array(background.vocabulary.tokens, object)
    tokens[START], tokens[END] = "", "\n"
    with path.open("w", encoding="utf-8") as out:
        for source in background.sources:
            lines = " ".join(tokens[source.stream]).split("\n")[:-1]
            out.writelines(f"{line.strip(' ')}\n" for line in lines)
    return path


def main() -> None:
    options = parser(__doc__)
    options.add_argument("lmplz", type=Path)
    options.add_argument("--segmented", type=Path)
    arguments = options.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        text = arguments.segmented or segment(arguments.data, folder / "segmented.txt")
        began = time.perf_counter()
        with text.open(encoding="utf-8") as lines:
            model = estimate(line.split() for line in lines)
        save_trigram(model, folder)
        own, began = time.perf_counter() - began, time.perf_counter()
        command = [arguments.lmplz, "-o3", "-S4G", "-T", folder, "--text", text]
        command += ["--arpa", folder / "arpa"]
        subprocess.run(command, check=True, capture_output=True)
        other = time.perf_counter() - began
    row = f"{model.size:,.0f}", f"{own:.1f} s", f"{other:.1f} s", f"{own / other:.2f}"
    show(["Words", "Najimi", "lmplz", "Ratio"], [row])


if __name__ == "__main__":
    main()
