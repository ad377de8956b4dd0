import json
import subprocess
import sys

import pytest

from najimi.adaptation.base_model.background import with_numbers_spelled
from najimi.adaptation.base_model.build import build_base
from najimi.conversion.base import read_base
from najimi.conversion.converter import Converter
from najimi.conversion.model import DICTIONARY_CLASSES, DICTIONARY_WORD
from najimi.errors import InputError
from najimi.evaluation.probe import probe
from najimi.evaluation.scores import error_rate
from najimi.text.sentence import Sentence


def test_the_command_builds_a_base_that_knows_its_text(tmp_path):
    (text := tmp_path / "text").mkdir()
    (text / "plain.txt").write_text("\n".join([s.text for s in probe()] * 2), "cp932", "ignore")
    (text / "labelled.tsv").write_text("ぽちゅるんがきた\t歩知瑠が来た\n" * 3, "utf-8")
    command = [sys.executable, "-m", "app.cli", "build-base", text, "--output", tmp_path / "base"]
    figures = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)

    model = read_base(tmp_path / "base")
    model.verify()
    assert figures.items() >= model.sizes.items()
    assert set(model.weights.by_kind) <= {DICTIONARY_WORD, DICTIONARY_CLASSES}
    assert len(model.weights) > 0
    converter = Converter(model)
    assert converter.texts("ぽちゅるんがきた") == ["歩知瑠が来た"]
    assert error_rate([converter.texts(s.reading)[0] for s in probe()], probe()) < 0.005


def test_a_folder_without_text_is_an_error(tmp_path):
    with pytest.raises(InputError, match="hold no text"):
        build_base([tmp_path], tmp_path / "base")


def test_some_counts_are_spelled_in_kanji_and_other_digits_never():
    texts = [f"{k}号室で3000円とv2版の1.5倍を12345個" for k in range(1, 41)]
    spelled = [with_numbers_spelled(Sentence(None, text)).text for text in texts]
    changed = set(spelled) - set(texts)
    assert 3 < len(changed) < 20
    assert all(text.endswith("号室で三千円とv2版の1.5倍を12345個") for text in changed)
    assert with_numbers_spelled(given := Sentence("3えん", "3円")) is given
