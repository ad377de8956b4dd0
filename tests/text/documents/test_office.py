import pytest

from najimi.conversion.analysis.readings import with_reading
from najimi.errors import InputError
from najimi.text.sentence import Ruby
from tests.text.files import NOTICE, document, mail, replacing, rewritten, word, workbook, zipped

GUIDE = [
    "経費精算の手引き",
    "経理部では、四月から経費の精算を新しい仕組みに切り替えることになりましたので、"
    "各部署の担当者は月末までに申請の手順を確認しておいてください。",
    "領収書の原本は、これまでどおり封筒に入れて提出します。",
    "責任者は東海林さんです。",
    "締め切りは毎週金曜日です。",
    *("必要な書類", "・交通費の明細", "・宿泊先の領収書"),
    "出張の旅費は帰着した日から十日以内に申請するものとし、"
    "期限を過ぎた場合には所属長の承認を改めて受けなければなりません。",
    "海外出張の日当は、渡航先の区分に応じて別に定める金額を支給します。",
    *("交際費", "取引先との会食は事前に部長の許可を得てから行います。"),
    "不明な点があれば、社内の問い合わせ窓口まで電子メールで連絡してください。",
    "回答には二営業日ほどかかることがあります。",
]
WITHOUT_TABLE = GUIDE[:10] + GUIDE[12:]
DECK = [
    *("下期の販売計画", "新製品は十月に発売します。", "地方の代理店を三割増やします。"),
    *("ここで昨年の実績に触れます。", "今後の課題", "在庫の管理を見直します。"),
]
BOOK = [
    *("定例会議の記録", "来月の展示会には、営業部と開発部から二名ずつ参加します。"),
    *("会場の設営は前日に行います。", "印刷ができません。", "至急見てください。"),
    "画面が暗くなりました。",
]
WRITTEN = {
    **dict.fromkeys(("guide.docx", "guide.odt", "across.pdf"), GUIDE),
    **dict.fromkeys(("columns.pdf", "down.pdf"), WITHOUT_TABLE),
    **dict.fromkeys(("deck.pptx", "deck.odp"), DECK),
    **dict.fromkeys(("book.xlsx", "book.ods"), BOOK),
    "browser.pdf": NOTICE * 7,
}


def run(text, properties=""):
    return f"<w:r><w:rPr>{properties}</w:rPr><w:t>{text}</w:t></w:r>"


@pytest.mark.parametrize("name", WRITTEN)
def test_a_real_writer_s_file_gives_what_a_person_would_read(read, name):
    corpus = read(document(name))
    assert (corpus.texts, corpus.format) == (WRITTEN[name], name.partition(".")[2])
    assert not corpus.skipped


@pytest.mark.parametrize("name", ["guide.docx", "guide.odt", "across.pdf", "down.pdf"])
def test_ruby_outranks_the_usual_reading(read, name):
    (sentence,) = (sentence for sentence in read(document(name)).sentences if sentence.ruby)
    assert with_reading(sentence).reading == "せきにんしゃはとうかいりんさんです。"


def test_word_reads_as_with_all_changes_accepted(read):
    paragraphs = [
        run("納期は") + f"<w:moveFrom>{run('来週')}</w:moveFrom><w:ins>{run('明日')}</w:ins>",
        run("です。") + run("隠した文です。", "<w:vanish/>"),
        "<w:r><w:instrText>PAGE 頁</w:instrText></w:r>" + run("検収は<w:x/>") + run("翌日です。"),
    ]
    paragraphs[0] = "<w:pPr><w:rPr><w:del/></w:rPr></w:pPr>" + paragraphs[0]
    corpus = read(word("".join(f"<w:p>{paragraph}</w:p>" for paragraph in paragraphs)))
    assert corpus.texts == ["納期は明日です。", "検収は翌日です。"]


@pytest.mark.parametrize(
    "mark", ["<w:strike/>", '<w:dstrike w:val="1"/>', '<w:rStyle w:val="Gone"/>']
)
def test_word_leaves_out_what_is_struck(read, mark):
    body = run("納期は") + run("今週", mark) + run("来週です。", '<w:strike w:val="0"/>')
    style = '<w:style w:styleId="Gone"><w:rPr><w:strike/></w:rPr></w:style></w:styles>'
    file = rewritten(word(f"<w:p>{body}</w:p>"), "word/styles.xml", replacing("</w:styles>", style))
    assert read(file).texts == ["納期は来週です。"]


def test_slides_and_opendocument_leave_out_what_is_struck(read):
    struck = '<a:r><a:rPr strike="sngStrike"/><a:t>旧</a:t></a:r><a:r>'
    deck = rewritten(document("deck.pptx"), "ppt/slides/slide1.xml", replacing("<a:r>", struck))
    assert read(deck).texts == DECK
    style = (
        '<style:style style:name="X"><style:text-properties style:text-line-through-style="solid"/>'
    )
    styled = replacing(
        "<office:automatic-styles>", f"<office:automatic-styles>{style}</style:style>"
    )
    span = replacing("領収書の", '<text:span text:style-name="X">旧</text:span>領収書の')
    guide = rewritten(document("guide.odt"), "content.xml", lambda xml: span(styled(xml)))
    assert read(guide).texts == GUIDE


@pytest.mark.parametrize("choice", ["<w:symEx/>", "<w:t>②</w:t>"])
def test_one_of_word_s_alternatives_is_read(read, choice):
    either = f"<w:Choice>{choice}</w:Choice><w:Fallback><w:t>②</w:t></w:Fallback>"
    body = f"{run('図')}<w:r><w:AlternateContent>{either}</w:AlternateContent></w:r>{run('です。')}"
    assert read(word(f"<w:p>{body}</w:p>")).texts == ["図②です。"]


@pytest.mark.parametrize(
    ("chunk", "texts"),
    [
        ("<html><p>差し込んだ文です。</p>", ["差し込んだ文です。"]),
        ("差し込んだ文です。", ["差し込んだ文です。"]),
        (str(mail("<p>差し込んだ文です。</p>", "", subtype="html")), ["差し込んだ文です。"]),
        ("{\\rtf1 text}", []),
    ],
    ids=["html", "text", "mht", "rtf"],
)
def test_a_file_that_word_would_merge_in_is_read_in_its_place(read, chunk, texts):
    link = '<Relationship Id="x" Type="aFChunk" Target="chunk"/></Relationships>'
    file = word(f'<w:p>{run("前です。")}</w:p><w:altChunk id="x"/><w:p>{run("後です。")}</w:p>')
    file = rewritten(file, "word/_rels/document.xml.rels", replacing("</Relationships>", link))
    corpus = read(rewritten(file, "word/chunk", lambda _: chunk))
    assert corpus.texts == ["前です。", *texts, "後です。"]
    assert any("RTF" in reason for _, reason in corpus.skipped) == (not texts)


def test_ruby_that_is_a_gloss_is_no_reading(read):
    ruby = "<w:ruby><w:rt>{}</w:rt><w:rubyBase>{}</w:rubyBase></w:ruby>"
    pieces = (ruby.format(run(a), run(b)) for a, b in [("ハンレイ", "凡例"), ("・・", "必須")])
    (sentence,) = read(word(f"<w:p>{''.join(pieces)}</w:p>")).sentences
    assert (sentence.text, sentence.ruby) == ("凡例必須", (Ruby(0, 2, "はんれい"),))


def test_a_hidden_slide_is_listed(read):
    def hide(xml):
        return xml.replace("<p:sld ", '<p:sld show="0" ')

    corpus = read(rewritten(document("deck.pptx"), "ppt/slides/slide2.xml", hide))
    assert (corpus.texts, corpus.skipped_lines) == (DECK[:4], [2])


def test_excel_s_phonetic_guides_are_readings(read):
    def guide(xml):
        guides = '<rPh sb="1" eb="2"><t>ヨシダ</t></rPh><rPh sb="4" eb="6"><t>イチバ</t></rPh>'
        return xml.replace("会場の設営は前日に行います。</t>", f"𠮷田が市場へ行く。</t>{guides}")

    book = rewritten(document("book.xlsx"), "xl/sharedStrings.xml", guide)
    sentence = read(book).sentences[2]
    # The first guide would cut 𠮷, which is two of Excel's units, in half.
    assert (sentence.text, sentence.ruby) == ("𠮷田が市場へ行く。", (Ruby(3, 5, "いちば"),))


def test_a_workbook_of_prose_is_read_alone_and_in_a_zip(read):
    book = workbook([("明日は休みです。",), (None, "来週は大阪へ"), (None, "出張します。", 3)])
    texts = ["明日は休みです。", "来週は大阪へ出張します。"]
    assert read(book).texts == texts
    assert read(zipped({"a.xlsx": book, "b.txt": "雨です。"})).texts == [*texts, "雨です。"]


@pytest.mark.parametrize(
    ("content", "remedy"),
    [
        (document("locked.pdf"), "password.*qpdf --decrypt"),
        (document("guide.doc"), r"old Word.*Save it as \.docx"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
        (document("across.pdf")[:300], "damaged or cut short"),
        (word("<w:p>"), "damaged"),
        (b"{\\rtf1 text}", r"Save it as \.docx"),
        (b"\x89PNG\r\n", "image.*tesseract"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_read_gets_a_remedy_and_spoils_no_archive(read, content, remedy):
    with pytest.raises(InputError, match=remedy):
        read(content)
    corpus = read(zipped({"a/悪い": content, "b": document("deck.pptx")}))
    assert corpus.texts == DECK
    assert [skipped.reason.split(" was left out")[0] for skipped in corpus.skipped] == ["a/悪い"]
