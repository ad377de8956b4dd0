import bz2
import gzip
import lzma
import random
import zipfile

import nltk
import pytest

from najimi import InputError, grammar
from najimi.grammar.treebank import read_trees
from najimi.text.lines import Skipped
from tests.grammar.toy import read, treebank

TREES = treebank(8, seed=3)
LAYOUTS = {
    "a line each": lambda tree: tree,
    "wrapped": lambda tree: f"( {tree} (ID 1_memo;JP))",
    "indented": lambda tree: nltk.Tree.fromstring(tree).pformat(margin=30) + "\n",
    "indented and wrapped": lambda tree: nltk.Tree.fromstring(f"(ROOT {tree})").pformat(margin=30),
    "unindented": lambda tree: tree.replace(" (", "\n(") + "\n",
    "closed on lines of their own": lambda tree: tree.replace("))", ")\n)"),
    "with comments": lambda tree: f"# a note :-)\n  {tree}",
    "with no spaces": lambda tree: tree.replace(" (", "("),
}


def texts(items):
    return [item.line if isinstance(item, Skipped) else str(item) for item in items]


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ("( (IP-MAT (NP-SBJ *pro*) (VB 行く)) (ID 1_a;JP))", "(IP (VB 行く))"),
        ("(S (NP=2 (N a)) (NP;*SBJ* (N b)) (CODE <x>))", "(S (NP (N a)) (NP (N b)))"),
        ("(S (SBAR (-NONE- 0) (S (NP (-NONE- *T*-1)))) (V go))", "(S (V go))"),
        ("(NP (-LRB- -LRB-) (N a) (-RRB- 」))", "(NP (-LRB- -LRB-) (N a) (-RRB- 」))"),
        ("(TOP (S (V go)))", "(S (V go))"),
        ("( (S (V go)) (. !))", "(ROOT (S (V go)) (. !))"),
        ("( (INTJ はい) (ID 2))", "(ROOT (INTJ はい))"),
    ],
)
def test_a_tree_is_reduced_to_what_is_scored(given, expected):
    assert texts(read(given)) == texts(read(expected)) == [expected]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_trees(layout):
    assert texts(read("\n".join(map(LAYOUTS[layout], TREES)))) == TREES


def test_a_line_may_hold_many_trees():
    assert texts(read(" ".join(TREES))) == TREES


@pytest.mark.parametrize("layout", ["a line each", "wrapped", "indented", "unindented"])
def test_faults_that_cancel_out_spoil_only_their_own_trees(layout):
    written = list(map(LAYOUTS[layout], TREES))
    written[2] = written[2].replace("(PU 。)", "(PU 。")
    written[5] = written[5].replace("(PU 。)", "(PU 。))")
    found = texts(read("\n".join(written)))
    assert [text for text in found if isinstance(text, str)] == [
        *TREES[:2],
        *TREES[3:5],
        *TREES[6:],
    ]
    starts = [sum(tree.count("\n") + 1 for tree in written[:at]) + 1 for at in (2, 5)]
    assert [line for line in found if isinstance(line, int)] == starts


@pytest.mark.parametrize(
    ("bad", "reason"),
    [
        ("(S (N a) (V b)", "lacks 1 closing bracket"),
        ("(S (N a) (V b))))", "lacks 2 opening brackets"),
        ("(S (N a) b)", "'b' has no tag"),
        ("(S (N a b))", "'a' has no tag"),
        ("(S ((N a) (N b)))", "no label"),
        ("(S (NP *))", "no words"),
        ("just words", "outside any tree"),
        ("(S (N \ufffd))", "another encoding"),
        ("(S " * 300 + "(N a)" + ")" * 300, "levels deep"),
    ],
)
def test_a_malformed_tree_is_skipped_with_its_line_and_reason(bad, reason):
    first, skipped, last = read(f"{TREES[0]}\n{bad}\n{TREES[1]}")
    assert texts([first, skipped, last]) == [TREES[0], 2, TREES[1]]
    assert reason in skipped.reason


def test_damage_never_raises():
    rng = random.Random(5)
    for _ in range(200):
        text = list("\n".join(map(rng.choice(list(LAYOUTS.values())), TREES[:3])))
        for _ in range(3):
            text[rng.randrange(len(text))] = rng.choice(["(", ")", " ", "\n", "", "*", "-"])
        for tree in (item for item in read("".join(text)) if not isinstance(item, Skipped)):
            assert nltk.Tree.fromstring(str(tree)).leaves() == tree.words


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp932", "euc_jp", "iso2022_jp"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lzma.compress])
def test_encodings_and_compression(tmp_path, encoding, pack):
    (tmp_path / "trees").write_bytes(pack("\r\n".join(TREES).encode(encoding)))
    assert texts(read_trees(tmp_path / "trees")) == TREES


def test_an_archive_names_the_member_at_fault(tmp_path):
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        archive.writestr("a.psd", "\n".join(TREES).encode("cp932"))
        archive.writestr("b.psd", "\n(S (N a)")
        archive.writestr("c.png", b"\x89PNG")
    told = []
    grammar.train(tmp_path / "all.zip", warn=told.append)
    assert "line 2: b.psd: The tree lacks" in told[0]
    assert "c.png: The file was left out" in told[1]


@pytest.mark.parametrize(
    ("content", "reason"), [(None, "cannot be read"), ("", "empty"), ("猫が鳴く", "line 1")]
)
def test_a_file_with_no_tree_is_refused(tmp_path, content, reason):
    if content is not None:
        (tmp_path / "mine").write_text(content)
    with pytest.raises(InputError, match=f"mine.*{reason}"):
        grammar.train(tmp_path / "mine")
