from najimi.adaptation.data import Data, divide
from najimi.text.sentence import Sentence


def test_boilerplate_counts_by_its_logarithm():
    greeting = [Sentence("いつもおせわになります", "いつもお世話になります")] * 1_000
    notices = [
        Sentence(f"ちゅうもん{n}をうけつけました", f"注文{n}を受け付けました") for n in range(1_000)
    ]
    own = [Sentence("あめ", "雨")] * 3
    parts = divide(Data([*greeting, *notices, *own], heldout=[], test=[]))
    assert [sum(s in some for s in parts.train) for some in (greeting, notices, own)] == [11, 11, 3]
    assert parts.notes[0].startswith("1,978 copies")
