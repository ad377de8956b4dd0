import json
import random
import shutil
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from najimi.adaptation.base_model.background import Background, Source
from najimi.adaptation.base_model.build import CONTEXT_WEIGHTS, build_base
from najimi.adaptation.base_model.context_vectors import ContextSettings, quantised, train_vectors
from najimi.adaptation.base_model.cutting import sentences_of
from najimi.adaptation.base_model.stages import FORMAT
from najimi.conversion.base import read_base
from najimi.conversion.converter import Converter
from najimi.conversion.dictionary.system import system_dictionary
from najimi.conversion.model import DICTIONARY_CLASSES, DICTIONARY_WORD, Model
from najimi.errors import InputError
from najimi.evaluation.probe import probe
from najimi.evaluation.scores import error_rate
from najimi.lm.arrayfile import ArrayFile
from najimi.lm.kneser_ney import estimate_stream
from najimi.lm.vocabulary import numbered
from najimi.progress import Progress
from najimi.text.sentence import Sentence

LABELLED = [
    Sentence("ぽちゅるんがきた", "歩知瑠が来た"),
    Sentence("ぬぺろんがPCを3だいかう", "ヌペロンがPCを3台買う"),
]


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("build")
    (text := folder / "text").mkdir()
    (text / "plain.txt").write_text("\n".join([s.text for s in probe()] * 2), "cp932", "ignore")
    rows = "".join(f"{s.reading}\t{s.text}\n" for s in LABELLED)
    (text / "labelled.tsv").write_text(rows * 3, "utf-8")
    command = [sys.executable, "-m", "app.cli", "build-base", text, "--output", folder / "base"]
    command += ["--work", folder / "work", "--weight", "labelled=0.5"]
    return folder, json.loads(subprocess.run(command, capture_output=True, check=True).stdout)


def test_the_command_builds_a_base_that_knows_its_text(built):
    folder, figures = built
    model = read_base(folder / "base")
    model.verify()
    assert figures.items() >= model.sizes.items()
    assert set(model.weights.by_kind) <= {DICTIONARY_WORD, DICTIONARY_CLASSES}
    assert len(model.weights) > 0
    assert figures["context_words"] == len(model.context.words) > 100
    converter = Converter(model)
    assert converter.texts("ぽちゅるんがきた") == ["歩知瑠が来た"]
    assert error_rate([converter.texts(s.reading)[0] for s in probe()], probe()) < 0.01


def test_a_second_build_makes_only_the_missing_stage_and_gives_the_same_base(built, tmp_path):
    folder, figures = built
    work = shutil.copytree(folder / "work", tmp_path / "work")
    (trained,) = work.glob("context-*")
    trained.write_bytes(b"cut short")
    said = []
    again = build_base(
        [folder / "text"],
        tmp_path / "base",
        lambda done, stage: said.append(stage),
        weights={"labelled": 0.5},
        work=work,
    )
    assert again == figures
    assert set(said) == {"Training the context model", "Packing"}


def test_a_cut_file_still_tells_its_sentences(built):
    cuts = [ArrayFile.open(path, FORMAT).arrays for path in (built[0] / "work").glob("cut-*")]
    labelled = min(cuts, key=lambda arrays: len(arrays["stream"]))
    assert list(sentences_of(labelled, np.arange(6) < 2)) == LABELLED


@pytest.mark.parametrize(
    ("weights", "fault"),
    [({}, "hold no text"), ({"other": 1}, "no such source.*: empty"), ({"empty": 2}, "up to 1")],
)
def test_faults_in_the_sources_are_named(tmp_path, weights, fault):
    if weights:
        (tmp_path / "empty.txt").touch()
    with pytest.raises(InputError, match=fault):
        build_base([tmp_path], tmp_path / "base", weights=weights)


def test_the_context_model_learns_what_a_trigram_cannot_see():
    rng, middle = random.Random(0), ["は/は", "その/その", "後/あと", "の/の"]
    topics = [("警察/けいさつ", "捜査/そうさ"), ("機械/きかい", "操作/そうさ")]
    stream, vocabulary = numbered([a, *middle, b] for a, b in rng.choices(topics, k=2_000))
    background = Background([Source("text", 1, stream, {})], vocabulary, set(), "")
    trained = train_vectors(background, ContextSettings(dimensions=16, common=1), Progress())
    model = Model(estimate_stream(stream, vocabulary), system_dictionary().hash)
    converter = Converter(replace(model, context=quantised(trained, 7, CONTEXT_WEIGHTS)))

    def converted(fast):
        contexts = "警察はその後の", "機械はその後の"
        return [converter.texts("そうさ", context=c, fast=fast)[0] for c in contexts]

    assert converted(fast=False) == ["捜査", "操作"]
    assert len(set(converted(fast=True))) == 1
