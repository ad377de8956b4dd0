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
