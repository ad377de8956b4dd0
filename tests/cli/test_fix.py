from app.cli.commands.fix import _read

READING, TEXT = "きしゃがはしをわたる", "貴社が端を渡る"


def test_explain_and_correct(remote):
    printed, _ = remote.run("explain", READING, TEXT)
    assert TEXT in printed
    assert "correction" in printed.splitlines()[0]
    version = remote.json("correct", READING, TEXT, "--parent", "base")["model"]["id"]
    why = remote.json("explain", READING, "--expected", TEXT, "--model", version)
    assert why["expected"]["rank"] == 1


def test_a_reading_without_its_text_is_a_mistake(remote):
    assert "each reading with its text" in remote.run("correct", READING, status=2)[1]


def test_a_file_of_corrections_reads_alike_in_any_encoding(tmp_path):
    content = f"{READING}\t{TEXT}\r\n\r\nかく\t描く\t手紙を\r\n"
    for encoding in ("utf-8-sig", "cp932", "utf-16"):
        (file := tmp_path / encoding).write_bytes(content.encode(encoding))
        assert _read(file, None) == [
            {"reading": READING, "text": TEXT},
            {"reading": "かく", "text": "描く", "context": "手紙を"},
        ]
