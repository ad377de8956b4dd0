import pytest

from tests.text.files import document


def test_adapt_reads_folders_and_files_as_one_corpus(remote, server):
    (folder := remote.folder / "資料").mkdir(parents=True)
    for name in ("guide.docx", "guide.doc"):
        (folder / name).write_bytes(document(name))
    (remote.folder / "tickets.csv").write_text("番号,件名,内容\n1,不具合,印刷ができません。\n")
    options = "--method", "interpolation", "--columns", "内容"
    _, told = remote.run("adapt", "資料", "資料/guide.docx", "tickets.csv", *options)
    assert "15 sentences (mixed" in told
    assert "資料/guide.doc was left out" in told
    assert "from the columns 内容." in told
    assert "nothing.pdf cannot be read" in remote.run("adapt", "資料", "nothing.pdf", status=1)[1]


@pytest.fixture
def dictionary(remote):
    return lambda *arguments, **options: remote.run("dictionary", *arguments, **options)


def test_a_team_word_is_added_with_its_effect_listed_and_deleted(dictionary, server):
    printed, _ = dictionary("add", "かいぎ", "懐疑")
    (entry,) = server.every("/v1/dictionary")
    listed, _ = dictionary("list", "かい")
    dictionary("delete", entry["id"])
    assert "会議" in printed and f"najimi dictionary delete {entry['id']}" in printed
    assert listed.split() == [entry["id"], "かいぎ", "懐疑", "名詞", "preferred"]
    assert server.every("/v1/dictionary") == []


def test_a_user_s_dictionary_is_imported_and_exported(dictionary, remote):
    remote.folder.mkdir(exist_ok=True)
    (remote.folder / "jisyo").write_text("ぽち /歩知/\nしかる /𠮟る/\n")
    printed, _ = dictionary("import", "jisyo", "--user", "花 子")
    assert "Added 2 entries as general" in printed
    export = "export", "--user", "花 子", "--encoding", "cp932", "-o", "words.txt"
    assert "Left out しかる" in dictionary(*export, status=1)[1]
    assert not (remote.folder / "words.txt").exists()
    dictionary(*export, "--partial")
    assert (remote.folder / "words.txt").read_text("cp932").split() == ["ぽち", "歩知", "名詞"]
