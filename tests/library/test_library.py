import doctest
import errno
import os
import subprocess
import sys
import zipfile
from importlib import import_module

import pytest

import najimi
from najimi.cache import cache_folder
from tests.service.harness import ADAPTED, EXAMPLE, READING, ROOT

WITH_EXAMPLES = sorted(
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for path in (ROOT / "najimi").rglob("*.py")
    if ">>> " in path.read_text()
)
NOTES = ["再校を確認してください。", "再校が届きました。"]


@pytest.fixture(scope="module")
def proofs(tmp_path_factory):
    result = najimi.adapt(EXAMPLE, "interpolation")
    return result, result.save(tmp_path_factory.mktemp("export") / "proofs.najimi")


def run(code, **variables):
    environment = os.environ | variables
    command = [sys.executable, "-c", code]
    return subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)


@pytest.mark.parametrize("name", WITH_EXAMPLES)
def test_docstring_examples(name):
    failed, attempted = doctest.testmod(import_module(name))
    assert attempted and not failed


def test_importing_loads_nothing_heavy_and_every_public_name_exists():
    code = "import sys, najimi; print({'numpy', 'numba', 'pydantic', 'app'} & set(sys.modules))"
    assert run(code).stdout == "set()\n"
    assert all(getattr(najimi, name).__doc__ for name in najimi.__all__)
    with pytest.raises(AttributeError, match="no attribute 'covert'"):
        najimi.covert  # noqa: B018


def test_only_a_process_that_compiles_says_so(tmp_path):
    code = (
        "from najimi.jit import announce_compiling; announce_compiling();"
        "from najimi.conversion.hashing import string_keys; string_keys(['a'])"
    )
    first, second = (run(code, NAJIMI_CACHE_DIR=str(tmp_path)) for _ in range(2))
    assert first.stderr.count("compiling") == 1
    assert (first.stdout, second.stderr, second.returncode) == ("", "", 0)


def test_rewriters_add_to_the_librarys_lists_and_not_to_the_engines(base):
    assert "→" in najimi.load().texts("やじるし", 10)
    assert "ｐｄｆを" in najimi.load().texts("pdfを", 10)
    assert "ｐｄｆを" not in base.texts("pdfを", 10)


def test_slips_are_corrected_when_asked():
    assert najimi.convert("かいぎがありmす", typos=True) == "会議があります"
    assert "m" in najimi.convert("かいぎがありmす")
    found = najimi.load().convert("kinyoubi", 5, input="romaji", typos=True).candidates
    assert ("金曜日", True, "きんようび") in [(c.text, c.correction, c.reading) for c in found]


def test_a_saved_version_converts_the_same_once_loaded(proofs, tmp_path):
    result, path = proofs
    assert result.converter.texts(READING) == [ADAPTED] != [najimi.convert(READING)]
    for _ in range(2):
        assert najimi.load(path).texts(READING, 5) == result.converter.texts(READING, 5)
    assert [path.name] == [file.name for file in path.parent.iterdir()]


def test_a_folder_a_file_and_a_list_give_the_same_version(proofs, tmp_path):
    lines = EXAMPLE.read_text().splitlines()
    (tmp_path / "deeper" / ".git").mkdir(parents=True)
    (tmp_path / "a.txt").write_text("\r\n".join(lines[:40]), "cp932", newline="")
    (tmp_path / "deeper" / "b.txt").write_text("\n".join(lines[40:]), "utf-16")
    (tmp_path / "deeper" / ".git" / "log").write_text("関係のない記録です。")
    (tmp_path / "logo.png").write_bytes(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)))
    stages = []
    from_folder = najimi.adapt(tmp_path, "interpolation", progress=lambda *now: stages.append(now))
    from_list = najimi.adapt(iter([*lines, "no Japanese", 7]), "interpolation")
    for result in (from_folder, from_list):
        assert result.params == proofs[0].params
        assert result.report.examples == proofs[0].report.examples
    assert ["logo.png" in reason for reason in from_folder.skipped] == [True]
    assert [reason.split(":")[0] for reason in from_list.skipped] == [
        f"The corpus, item {len(lines) + extra}" for extra in (1, 2)
    ]
    assert [done for done, _ in stages] == sorted(done for done, _ in stages)
    assert stages[-1][0] == pytest.approx(1)


def test_a_child_of_an_export_keeps_its_words_and_knows_what_it_saw(proofs):
    pairs = [("かみしろざわさんにきく", "神代澤さんに聞く")]
    child = najimi.adapt(pairs, "interpolation", parent=proofs[1], test=EXAMPLE)
    assert child.converter.texts("かみしろざわさん") == ["神代澤さん"]
    assert child.converter.texts(READING) == [ADAPTED]
    assert any("overlap" in warning for warning in child.report.warnings)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: najimi.adapt(NOTES[0] * 40), "put it in a list"),
        (lambda: najimi.adapt([]), "holds no sentence"),
        (lambda: najimi.adapt([("漢字", "かんじ")]), "item 1: The reading holds the kanji"),
        (lambda: najimi.adapt(NOTES, test=b"bytes"), "test text is a bytes"),
        (lambda: najimi.adapt(NOTES, "magic"), "Choose from auto"),
        (lambda: najimi.adapt(NOTES, params={"wieght": 1}), "params.wieght"),
        (lambda: najimi.load("nowhere.najimi"), "nowhere.najimi cannot be loaded"),
        (lambda: najimi.load(EXAMPLE), "not a sound export"),
        (lambda: najimi.convert(["あ"]), "one str at a time"),
        (lambda: najimi.convert("a", input="morse"), "'kana' or 'romaji'"),
        (lambda: najimi.load().texts("あ", 0), "Ask for 1 to 100"),
    ],
)
def test_a_mistake_is_explained(call, message):
    with pytest.raises(najimi.InputError, match=message):
        call()


def test_saving_to_a_missing_folder_is_explained(proofs, tmp_path):
    with pytest.raises(najimi.InputError, match="folder that exists"):
        proofs[0].save(tmp_path / "missing" / "proofs.najimi")


def test_a_manifest_cannot_name_a_file_outside_the_cache(proofs, tmp_path):
    with zipfile.ZipFile(proofs[1]) as sound, zipfile.ZipFile(tmp_path / "bad", "w") as bad:
        manifest = sound.read("manifest.json").decode()
        bad.writestr("manifest.json", manifest.replace('"trigram": "', '"trigram": "../'))
    with pytest.raises(najimi.InputError, match="not a sound export"):
        najimi.load(tmp_path / "bad")


def test_a_cache_that_cannot_be_written_is_still_read(tmp_path, monkeypatch):
    def refuse(**_):
        raise OSError(errno.EROFS, "Read-only file system")

    (tmp_path / "kernels").mkdir()
    (tmp_path / "kernels" / "compiled").write_text("code")
    monkeypatch.setenv("NAJIMI_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr("tempfile.TemporaryFile", refuse)
    private = cache_folder.__wrapped__()
    assert private != tmp_path
    assert (private / "kernels" / "compiled").read_text() == "code"
