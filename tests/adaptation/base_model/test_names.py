"""Classes of names and the words of the tables, in a base that is built from a few of each."""

import pytest

from najimi.adaptation.base_model.build import build_base
from najimi.adaptation.base_model.word_tables import read_word_tables
from najimi.conversion.base import read_base
from najimi.conversion.converter import Converter
from najimi.conversion.model import MEMBERS
from najimi.errors import InputError
from najimi.evaluation.probe import probe

TABLES = {
    "surnames.tsv": "さとう\t佐藤\t90000\nぽんたぎ\t本多木\t100\n",
    "given_names.tsv": "たろう\t太郎\t5\nぬいろう\t縫朗\t1\n",
    "addresses.tsv": "いわてけん\t岩手県\tかみへいぐん\t上閉伊郡\t"
    "おおつちちょう\t大槌町\tあんど\t庵戸\n",
    "terms.tsv": "ぜっかせんまくえん\t舌下腺膜炎\tmed\nきかい\t奇界\tcomp\n",
}


def write_tables(folder, **changed):
    folder.mkdir()
    for name, content in (TABLES | {f"{name}.tsv": text for name, text in changed.items()}).items():
        (folder / name).write_text(content, "utf-8")
    return folder


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    folder = tmp_path_factory.mktemp("names")
    (folder / "text.txt").write_text("\n".join(s.text for s in probe()), "utf-8")
    build_base([folder / "text.txt"], folder / "base", tables=write_tables(folder / "tables"))
    return read_base(folder / "base")


@pytest.mark.parametrize(
    ("reading", "text"),
    [
        ("さとうさま", "佐藤様"),
        ("ぽんたぎさんです", "本多木さんです"),
        ("さとうぬいろうです", "佐藤縫朗です"),
        ("いわてけんかみへいぐんおおつちちょうあんど", "岩手県上閉伊郡大槌町庵戸"),
        ("ぜっかせんまくえん", "舌下腺膜炎"),
    ],
)
def test_the_tables_words_convert(model, reading, text):
    assert Converter(model).texts(reading) == [text]


def test_a_rare_name_is_known_only_by_its_class(model):
    model.verify()
    assert model.parameters().format.version == 5
    assert "縫朗/ぬいろう" in model.weights.named(MEMBERS["<given_name>"])
    assert "縫朗/ぬいろう" not in model.trigram.vocabulary.ids


def test_a_term_that_sounds_like_a_word_is_left_out(model):
    assert "奇界" not in {entry.surface for entry in model.words.entries()}


def test_a_fault_in_a_table_is_named(tmp_path):
    with pytest.raises(InputError, match=r"has no surnames\.tsv"):
        read_word_tables(tmp_path)
    with pytest.raises(InputError, match=r"given_names\.tsv, line 2: wrong columns"):
        read_word_tables(write_tables(tmp_path / "bad", given_names="あ\t亜\t1\nい\t伊\n"))
