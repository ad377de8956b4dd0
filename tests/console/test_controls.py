"""Each control that changes something is used, and its result checked on the server.

| Page | Controls | Where |
|---|---|---|
| Type | Learn, undo, learn again; fix for everyone | `test_typing`, here, `test_fix` |
| Corpora | Upload, redact, the roster; rename, edit readings, delete | `test_uploads`, here |
| Train | Start, cancel | `test_journey`, here |
| Style | Import, propose, discard, make a version, export | `test_style` |
| Versions | Promote, override, limits, roll back; apply pins, unpin | `test_journey`, `test_fix` |
| Versions | Export, import, rename, delete, train again, remake; aliases | Here |
| Quality | Apply, dismiss | `test_style` |
| Users | Words and their files, forget, put back, copy, erase | Here, `test_journey` |
"""

import io
import re
import zipfile

import pytest
from playwright.sync_api import expect

from app.service.schemas import Training
from tests.console.steps import choose_file, confirm, downloaded, follow, keys, press
from tests.service.harness import ROOT, ok, serving, small_base, wait_for

TEXT = "港務局に届け出た。\n港務局の許可が要る。\n東京都と京都の港務局です。\n"


def rename(page, name):
    press(page, "Rename")
    page.get_by_label("New name").fill(name)
    confirm(page, "Save")
    expect(page.get_by_role("dialog")).to_have_count(0)


def serve(server, alias, model):
    return ok(server.put(f"/v1/aliases/{alias}", json={"model": model, "force": True}))


@pytest.fixture
def alias(office):
    """It has served the base, and serves the version."""
    for model in ("base", office.version):
        serve(office, "sales", model)
    yield "sales"
    for name in ("sales", "営業"):
        office.delete(f"/v1/aliases/{name}")


def test_a_reading_is_edited_survives_a_reload_and_reaches_training(visit, office):
    corpus = office.upload(TEXT, name="届出")["id"]
    page = visit(f"corpora/{corpus}", at=office)
    expect(page.get_by_role("row", name="港務局").first).to_contain_text("Guessed")
    page.get_by_label("Reading of 港務局").fill("港")
    press(page, "Save the readings")
    expect(page.get_by_role("alert")).to_contain_text("Write the reading of 港務局 in kana.")
    page.get_by_label("Reading of 港務局").fill("koumukyoku")
    page.reload()
    expect(page.get_by_label("Reading of 港務局")).to_have_value("koumukyoku")
    follow(page, "Train on it")
    expect(page.get_by_label("Corpus", exact=True)).to_contain_text("届出 (revision")
    revision = page.get_by_label("Corpus", exact=True).input_value()
    for each, count in ((revision, 3), (corpus, 0)):
        readings = [s["reading"] for s in office.every(f"/v1/corpora/{each}/sentences")]
        assert sum("こうむきょく" in reading for reading in readings) == count

    page.goto(f"/#/corpora/{revision}")
    follow(page, "届出")
    expect(page.locator("h1")).to_have_text("届出")
    rename(page, "古い届出")
    expect(page.locator("h1")).to_have_text("古い届出")
    press(page, "Delete")
    confirm(page, "Delete")
    expect(page.locator("h1")).to_have_text("Corpora")
    page.goto(f"/#/train?corpus={corpus}")
    expect(page.get_by_label("Corpus", exact=True)).to_have_value("")


@pytest.mark.parametrize(
    ("text", "verdict"),
    [("きょうははれ\nあしたはあめ\n", "Kana only:"), ("晴れです。", "Too small:")],
)
def test_a_corpus_that_cannot_be_measured_still_gets_a_verdict(visit, office, text, verdict):
    page = visit(f"corpora/{office.upload(text)['id']}", at=office)
    expect(page.locator(".verdict")).to_contain_text(verdict)
    expect(page.get_by_role("alert")).to_have_count(0)


def test_a_job_is_started_once_by_a_double_click_or_by_two_people(visit, office):
    before = len(office.every("/v1/jobs"))
    pages = [visit(f"train?corpus={office.corpus}", at=office) for _ in range(2)]
    for page in pages:
        page.get_by_label("Name", exact=True).fill("twice")
    pages[0].get_by_role("button", name="Start training").dblclick(delay=150)
    expect(pages[0].get_by_role("progressbar")).to_be_visible()
    press(pages[1], "Start training")
    press(pages[1], "Cancel")
    expect(pages[0].get_by_text("Cancelled")).to_be_visible()
    assert len(office.every("/v1/jobs")) == before + 1


def test_a_job_with_another_parent_or_more_options_is_not_the_same(visit, office):
    asked = {"method": "style", "parent": "default", "params": {"style": {"digits": "half"}}}
    same = Training(**asked | {"parent": office.read("/v1/models/default")["id"]}).model_dump()
    page, running = visit("versions", at=office), {"id": "running"}
    page.route("**/v1/jobs", lambda route: route.fulfill(json={"id": "new"}))
    page.route("**/v1/jobs?*", lambda route: route.fulfill(json={"items": [running], "next": None}))

    def started_beside(**differences):
        running["request"] = same | differences
        start = "async (asked) => (await import('/console/ui/training.js')).startJob(asked)"
        return page.evaluate(start, asked)["id"]

    assert started_beside() == "running"
    assert started_beside(parent="ver_other") == "new"
    assert started_beside(rules_of="legal") == "new"


def test_cancelling_a_fix_cancels_its_job(visit, office):
    page = visit("type", at=office)
    keys(page, "hasiwowataru")
    press(page, "Fix for everyone")
    page.get_by_label("Right text").fill("端を渡る")
    press(page, "Make the version")
    expect(page.get_by_role("progressbar")).to_be_visible()
    confirm(page, "Cancel")
    assert office.wait(office.every("/v1/jobs")[0]["id"])["status"] == "cancelled"


@pytest.mark.parametrize("way", ["button", "key"])
def test_cancelling_while_the_gate_judges_moves_nothing(visit, office, way):
    page, held, sent = visit(f"versions/{office.version}", at=office), [], []
    page.route("**/check", lambda route: held.append(route))
    page.on("request", lambda request: sent.append(request.method))
    press(page, "Promote")
    with page.expect_event("requestfailed"):
        with page.expect_request("**/check"):
            confirm(page, "Promote")
        confirm(page, "Cancel") if way == "button" else page.keyboard.press("Escape")
    expect(page.get_by_role("dialog")).to_have_count(0)
    assert "PUT" not in sent
    assert office.read("/v1/aliases/default")["model"] != office.version


def test_the_second_to_roll_back_is_told(visit, office, alias):
    pages = [visit("versions", at=office) for _ in range(2)]
    for page in pages:
        expect(page.get_by_role("button", name="Roll back")).to_have_count(1)
        press(page, "Roll back")
        expect(page.get_by_role("dialog")).to_contain_text(
            re.compile("“base.*” in place of “校正 ")
        )
    confirm(pages[0], "Roll back")
    expect(pages[0].get_by_role("button", name="Roll back")).to_have_count(0)
    serve(office, alias, office.version)
    confirm(pages[1], "Roll back")
    expect(pages[1].get_by_role("alert")).to_contain_text("Someone else has just changed sales")
    assert office.read(f"/v1/aliases/{alias}")["model"] == office.version


def test_a_misspelt_alias_is_not_made_and_an_alias_is_renamed_and_deleted(visit, office, alias):
    page = visit(f"versions/{office.version}", at=office)
    press(page, "Promote")
    page.get_by_label("Alias", exact=True).fill("defualt")
    confirm(page, "Promote")
    expect(page.get_by_label("There is no alias defualt. Make it.")).to_be_focused()
    confirm(page, "Cancel")
    follow(page, alias)
    expect(page.locator("h1")).to_have_text("Versions")
    rename(page, "営業")
    expect(page.locator(".rows")).to_contain_text("営業")
    assert len(office.every("/v1/aliases/営業/history")) == 2
    press(page, "Delete")
    expect(page.get_by_role("dialog")).to_contain_text("Delete 営業?")
    confirm(page, "Delete")
    expect(page.locator(".rows")).not_to_contain_text("営業")
    assert [each["name"] for each in office.every("/v1/aliases")] == ["base", "default"]


def test_what_is_in_use_names_and_links_what_needs_it(visit, office):
    page = visit(f"corpora/{office.corpus}", at=office, locale="ja-JP")
    press(page, "削除")
    confirm(page, "削除")
    alert = page.get_by_role("alert")
    expect(alert.get_by_role("link").first).to_contain_text("校正 ")
    expect(alert).not_to_contain_text(re.compile("ver_|cor_|still"))
    alert.get_by_role("link").first.click()
    follow(page, "校正")
    expect(page.locator("h1")).to_have_text("校正")


def test_a_version_is_exported_imported_elsewhere_renamed_and_deleted(visit, office, tmp_path):
    child = office.train(None, "style", parent=office.version, params={"style": {"latin": "full"}})
    page = visit(f"versions/{office.version}", at=office)
    first, bare = (downloaded(page, label) for label in ("Export", "Export without sentences"))
    assert ["test" in zipfile.ZipFile(io.BytesIO(f)).namelist() for f in (first, bare)] == [1, 0]
    page.goto(f"/#/versions/{child}")
    expect(page.locator("h1")).to_contain_text("House style")
    second = downloaded(page, "Export")
    press(page, "Delete")
    confirm(page, "Delete")
    expect(page.locator("h1")).to_have_text("Versions")
    follow(page, "Train")
    expect(page.get_by_text("Its version has been deleted.")).to_be_visible()

    small_base(tmp_path)
    with serving(tmp_path) as other:
        page = visit("", at=other)
        for file, origin in ((second, "which is not here"), (first, "Compared with base")):
            page.goto("/#/versions")
            page.get_by_text("Import a version").click()
            choose_file(page, "v.najimi", file)
            expect(page.locator(".lead")).to_contain_text(origin)
        rename(page, "本社から")
        expect(page.locator("h1")).to_have_text("本社から")
        assert other.every("/v1/models")[0]["name"] == "本社から"

        old = other.train(other.upload(TEXT)["id"])
        small_base(tmp_path, "a later base")
        page.goto(f"/#/versions/{old}")
        press(page, "Train it again on the new base")
        expect(page).not_to_have_url(re.compile(old))
        assert not other.read(f"/v1/models/{page.url.split('/')[-1]}")["on_old_base"]


def test_corrections_of_release_0_2_0_are_made_again(visit, server):
    page = visit("versions")
    page.get_by_text("Import a version").click()
    choose_file(page, "v.najimi", (ROOT / "tests/compatibility/0.2.0/version.najimi").read_bytes())
    press(page, "Make the corrections again")
    expect(page.get_by_role("button", name="Make the corrections again")).to_have_count(0)
    expect(page.locator(".verdict")).to_be_visible()
    remade = server.read(f"/v1/models/{page.url.split('/')[-1]}")
    assert not remade["has_old_corrections"]
    for version in (remade["id"], remade["parent"]):
        ok(server.delete(f"/v1/models/{version}"))


def test_a_shared_comparison_holds_ids_and_can_use_a_versions_own_tests(visit, office):
    page = visit(f"compare?old=default&new={office.version}", at=office)
    press(page, "Compare")
    tested = office.read(f"/v1/models/{office.version}/report")["sentences"]
    expect(page.locator(".verdict")).to_contain_text(f"{tested} sentences")
    expect(page.get_by_role("radiogroup").locator("small")).to_have_count(5)
    page.goto(f"/#/compare?old=default&new={office.version}&corpus_id=tests")
    expect(page).to_have_url(re.compile(f"old={office.read('/v1/models/base')['id']}"))


def test_a_word_is_added_found_edited_deleted_once_and_put_back(visit, office):
    route = "/v1/dictionary"
    for number in range(25):
        ok(office.post(route, json={"reading": "あいうえおかき", "surface": f"語{number}"}))
    page = visit("team", at=office)
    for label, value in (("Reading", "yamada hanako"), ("Word", "山田花湖"), ("Note", "総務")):
        page.get_by_label(label, exact=True).fill(value)
    press(page, "Add")
    expect(page.locator("tbody tr").first).to_contain_text("やまだはなこ山田花湖名詞総務")
    assert office.first("やまだはなこさん") == "山田花湖さん"

    press(page, "Edit")
    page.locator(".editing").get_by_label("Reading").fill("やまだかこ")
    press(page, "Save")
    expect(page.locator("tbody tr").first).to_contain_text("やまだかこ")
    assert office.first("やまだかこ") == "山田花湖" != office.first("やまだはなこ")

    page.get_by_role("button", name="Delete").first.dblclick(delay=150)
    expect(page.get_by_role("button", name="Put back")).to_have_count(1)
    assert len(office.every(route)) == 25
    press(page, "Put back")
    expect(page.get_by_role("button", name="Put back")).to_have_count(0)
    assert office.every(route, search="総務")[0]["reading"] == "やまだかこ"

    for label, value in (("Reading", "やまだかこ"), ("Word", "山田花湖")):
        page.get_by_label(label, exact=True).fill(value)
    page.get_by_label("Priority").first.select_option("general")
    press(page, "Add")
    expect(page.locator("tbody tr").first).to_contain_text("総務General")
    page.get_by_label("Search").fill("語3")
    expect(page.locator("tbody tr")).to_have_count(1)


def test_the_user_and_the_text_survive_a_reload_and_a_lost_lesson_is_told(visit, office):
    page = visit("type?user=first", at=office)
    page.get_by_label("User").fill("second")
    page.locator("textarea").focus()
    page.route("**/feedback", lambda route: route.abort(), times=1)
    keys(page, "gakkou", "Space", "Enter", "ni")
    expect(page.get_by_role("alert")).to_contain_text("“学校” was not learned.")
    keys(page, "Escape")
    press(page, "Try again")
    expect(page.get_by_role("alert")).to_have_count(0)
    page.reload()
    expect(page.get_by_label("User")).to_have_value("second")
    expect(page.locator("textarea")).to_have_value("学校")
    wait_for(lambda: [user["name"] for user in office.every("/v1/users")] == ["second"])


def test_a_collection_is_added_to_limited_trained_on_and_deleted(visit, office):
    page = visit("corpora", at=office)
    page.get_by_label("Collection", exact=True).fill("日報")
    choose_file(page, "月曜.txt", TEXT.encode())
    expect(page.locator(".facts")).to_contain_text("日報")
    first, second = page.url.split("/")[-1], office.upload("港務局へ行く。")["id"]
    page.goto(f"/#/corpora/{second}")
    expect(page.locator("h1")).to_contain_text("Corpus ")
    press(page, "Collection")
    page.get_by_role("dialog").get_by_label("Collection").fill("日報")
    confirm(page, "Save")
    expect(page.locator(".facts")).to_contain_text("日報")
    ok(office.patch(f"/v1/corpora/{second}", json={"set_aside": True}))
    page.reload()
    press(page, "It is right: train on it")
    expect(page.get_by_text("jobs leave it out")).to_have_count(0)

    follow(page, "日報")
    press(page, "Days to keep")
    page.get_by_label("Days of text to train on").fill("30")
    confirm(page, "Save")
    expect(page.get_by_role("cell", name="The last 30 days")).to_be_visible()
    follow(page, "Train on all of it")
    press(page, "Start training")
    expect(page.get_by_role("progressbar")).to_be_visible()
    assert office.every("/v1/jobs")[0]["request"]["corpus_ids"] == [first, second]
    press(page, "Cancel")
    follow(page, "Corpora")
    press(page, "Delete")
    confirm(page, "Delete")
    expect(page.get_by_role("heading", name="Collections")).to_have_count(0)
    assert office.every("/v1/collections") == []
