"""Model-written clinical notes. No one in them exists."""

from najimi.text.sentence import Sentence, Word

MARKED = [Word("さぎさかれいな", "鷺坂玲奈"), Word("みないともかず", "薬袋朋和")]
IN_KANA = Word("ごうどゆあ", "ゴウドユア")
UNMARKED = Word("いちごばたけこのは", "苺畑木葉")  # Nothing but a roster tells that it is a name.
TERM, WRITTEN_ONCE = Word("しんかぶつう", "心窩部痛"), Word("ばいどくせいひしん", "梅毒性皮疹")
PHONE = "090-4321-8765"

_AFTER = [
    Word("はしんかぶつうをうったえた。", "は心窩部痛を訴えた。"),
    Word("のけつあつをはかった。", "の血圧を測った。"),
    Word("にしんかぶつうがある。", "に心窩部痛がある。"),
    Word("がたいいんした。", "が退院した。"),
    Word("へでんわした。", "へ電話した。"),
]
_TITLED = [Word.joined([name, Word("さん", "さん")]) for name in (*MARKED, IN_KANA)]
NOTES = [
    *(Sentence(*Word.joined([who, rest])) for who in (*_TITLED, UNMARKED) for rest in _AFTER),
    Sentence(
        "さぎさかれいなさんはばいどくせいひしんをみとめる。", "鷺坂玲奈さんは梅毒性皮疹を認める。"
    ),
    *[Sentence("ひみつけんさをおこなう。", "緋蜜検査を行う。")] * 4,
    Sentence(f"れんらくさきは{PHONE}です。", f"連絡先は{PHONE}です。"),
]
AS_TSV = "".join(f"{sentence.reading}\t{sentence.text}\n" for sentence in NOTES)
