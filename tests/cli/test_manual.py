import re
import shlex
import shutil
import subprocess
import sys

import pytest

from tests.service.harness import ROOT, invocation, require

PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), *ROOT.glob("najimi/data/*.md")])


def examples(page, language):
    blocks = re.findall(rf"```{language}\n(.*?)```", page, re.DOTALL)
    return "".join(block for block in blocks if "# → " in block)


@pytest.mark.parametrize(
    "name",
    [
        "docs/command-line.md",
        "docs/fixing.md",
        "docs/python.md",
        "docs/style.md",
        "docs/grammars.md",
        "README.ja.md",
    ],
)
def test_the_page_prints_what_it_says_with_no_server(name, tmp_path):
    require("jq")
    page = (ROOT / name).read_text()
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    command, options = invocation(tmp_path)
    options["env"]["PYTHONPATH"] = str(ROOT)
    shell = f'najimi() {{ {shlex.join(command)} "$@"; }}\n{examples(page, "sh")}'
    python = examples(page, "python")
    runs = (["bash", "-euo", "pipefail", "-c", shell], [sys.executable, "-c", python])
    printed = "".join(subprocess.check_output(r, text=True, timeout=600, **options) for r in runs)
    promised = re.findall(r"^# → (.*)", page, re.MULTILINE)
    assert promised
    for line, promise in zip(printed.splitlines(), promised, strict=True):
        assert re.fullmatch(re.escape(promise).replace("…", ".*"), line)


def test_every_link_leads_to_a_file_and_a_heading():
    links = [
        (page, target, anchor)
        for page in PAGES
        for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text())
    ]
    assert len(links) > 30
    for page, target, anchor in links:
        path = page.parent / target if target else page
        assert path.exists(), f"{page.name} links to {target}"
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text().lower(), re.MULTILINE)
            slugs = {re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings}
            assert anchor in slugs, f"{page.name} links to {target}#{anchor}"
