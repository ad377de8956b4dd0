import json
import re

from app.console.routes import STATIC
from najimi.adaptation.registry import METHODS
from najimi.text.corpus import FORMATS
from tests.service.harness import refused

STRING = r'"((?:[^"\\]|\\.)*)"'


def source(pattern):
    return "".join(path.read_text() for path in sorted(STATIC.glob(pattern)))


def placeholders(text):
    return set(re.findall(r"\{(\w+)", text))


def test_every_string_has_its_japanese_and_no_japanese_is_left_over():
    used = set(re.findall(rf"\bt\(\s*{STRING}", source("**/*.js")))
    entries = re.findall(rf"^  (?:{STRING}|(\w+)):\s+{STRING},", source("japanese/*"), re.MULTILINE)
    assert sorted(quoted or bare for quoted, bare, _ in entries) == sorted(used)
    for english, _, japanese in entries:
        assert placeholders(english) == placeholders(japanese)


def test_every_method_is_described_in_japanese():
    patterns = re.findall(r"/(\^.*)/u?,", source("japanese/server.js"))
    for method in METHODS.values():
        assert any(re.match(pattern, method.summary) for pattern in patterns), method.name


def test_the_formats_offered_are_those_that_are_read():
    offered = re.search(r"FORMATS = (\[.*?),?\s*];", source("pages/corpora.js"), re.DOTALL)
    assert json.loads(offered[1] + "]") == list(FORMATS)


def test_files_come_with_the_policy_and_can_be_revalidated(server):
    assert "default-src 'none'" in server.get("/").headers["content-security-policy"]
    script = server.get("/console/main.js")
    assert script.headers["content-type"].startswith("text/javascript")
    again = server.get("/console/main.js", headers={"If-None-Match": script.headers["etag"]})
    assert again.status_code == 304


def test_only_the_static_files_are_served(server):
    for name in ("routes.py", "..%2Froutes.py", "pages"):
        refused(server.get(f"/console/{name}"), 404)


def test_the_apis_reference_needs_no_other_host(visit):
    page = visit("")
    page.goto("/docs")
    page.get_by_text("Convert a reading", exact=True).wait_for()
