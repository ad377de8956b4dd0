from playwright.sync_api import expect

from tests.console.steps import choose_file, confirm, press
from tests.text.files import NOTICE, document

DROP = """(zone, files) => {
  const dataTransfer = new DataTransfer();
  for (const [name, data] of files) dataTransfer.items.add(new File([new Uint8Array(data)], name));
  zone.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""


def test_dropped_files_make_one_corpus_from_the_columns_named(visit):
    page = visit("corpora")
    page.get_by_text("Name the encoding, the format or the columns").click()
    page.get_by_label("Columns").fill("内容")
    files = {name: document(name) for name in ("deck.pptx", "locked.pdf")}
    files["tickets.csv"] = "番号,件名,内容\n1,不具合,印刷ができません。\n".encode("cp932")
    page.locator(".drop").evaluate(DROP, [[name, list(data)] for name, data in files.items()])
    expect(page.locator("h1")).to_have_text("deck.pptx and 2 more")
    expect(page.get_by_text("From the columns 内容")).to_be_visible()
    for text in ("The file has a password", "在庫の管理を見直します。", "印刷ができません。"):
        expect(page.get_by_role("cell", name=text)).to_be_visible()


def test_a_file_that_lost_its_text_is_shown_with_a_sample_and_a_remedy(visit):
    page = visit("corpora")
    choose_file(page, "page.html", f"<html><p>本文です。</p><footer>{NOTICE[0]}</footer>".encode())
    row = page.get_by_role("row").filter(has_text="of its text was not read")
    expect(row.locator("q")).to_have_text(NOTICE[0])
    expect(row).to_contain_text("footers")


def test_a_team_word_shows_what_it_changed_and_can_be_taken_back(visit, server):
    page = visit("team")
    page.get_by_label("Reading", exact=True).fill("かいぎ")
    page.get_by_label("Word", exact=True).fill("懐疑")
    press(page, "Add")
    expect(page.get_by_text("everyday conversions changed")).to_be_visible()
    expect(page.locator("small").filter(has_text="→").first).to_contain_text("懐疑")
    press(page, "Undo")
    expect(page.get_by_text("No words.")).to_be_visible()
    assert server.every("/v1/dictionary") == []


def test_an_import_takes_a_priority(visit):
    page = visit("users/importer")
    page.get_by_text("Name the priority or the encoding").click()
    page.get_by_label("Priority").last.select_option("general")
    choose_file(page, "words.txt", "かいぎ\t海技\t名詞\n".encode())
    expect(page.get_by_role("cell", name="General")).to_be_visible()
    expect(page.get_by_text("0 of ")).to_be_visible()


def test_a_roster_and_redaction_keep_names_out_of_a_corpus(visit, server):
    page = visit("corpora")
    press(page, "Upload a roster")
    roster = {
        "name": "names.csv",
        "mimeType": "text/csv",
        "buffer": "氏名\n苺畑木葉\n".encode("cp932"),
    }
    page.locator("input[type=file]").last.set_input_files(roster)
    expect(page.get_by_text("1 name, uploaded")).to_be_visible()
    page.locator("input[type=file]").last.set_input_files(roster | {"name": "again.csv"})
    expect(page.get_by_role("dialog")).to_contain_text("The 1 name on it now")
    confirm(page, "Replace")
    expect(page.get_by_role("dialog")).to_have_count(0)
    page.reload()
    page.get_by_label("Replace personal data before storing").check()
    choose_file(page, "notes.txt", "苺畑木葉が来た。鷺沼さんへ03-1234-5678。".encode())
    expect(page.get_by_role("cell", name="●●が来た。")).to_be_visible()
    expect(page.locator(".figures").filter(has_text="People's names")).to_contain_text("names2Tele")
    page.goto("/#/corpora")
    press(page, "Delete the roster")
    confirm(page, "Delete the roster")
    expect(page.get_by_text("There is no roster.")).to_be_visible()
    assert server.read("/v1/roster")["names"] == 0
