import pytest

from app.cli.commands import skkserv
from app.cli.names import ID_END, choose
from najimi import InputError, __version__
from najimi.cache import cache_folder
from tests.service.harness import EXAMPLE, ROOT, make_key, ok, opened

READING, ADAPTED = "にゅうこうがおわりました", "入稿が終わりました"  # The base writes 入港.
VERSIONS = [
    {"id": "ver_000aaa111", "name": "proofs", "method": "mdi", "aliases": []},
    {"id": "ver_000bbb222", "name": None, "method": "msr", "aliases": ["live"]},
    {"id": "ver_000ccc333", "name": "live", "method": "mdi", "aliases": []},
    {"id": "ver_000ddd444", "name": "ver_000aaa111", "method": "mdi", "aliases": []},
]


@pytest.mark.parametrize(
    ("given", "sent"),
    [
        ("proofs", "ver_000aaa111"),
        ("msr bbb222", "ver_000bbb222"),
        ("bbb222", "ver_000bbb222"),
        ("live", "live"),
        ("ver_000aaa111", "ver_000aaa111"),
        ("mdi bbb222", "mdi bbb222"),
    ],
)
def test_ids_and_aliases_win_over_names(given, sent):
    assert choose(VERSIONS, given) == sent


def test_an_ambiguous_name_lists_the_ids():
    with pytest.raises(InputError, match="ver_000aaa111, ver_000bbb222"):
        choose([VERSIONS[0], VERSIONS[1] | {"name": "proofs"}], "proofs")


def test_a_short_id_is_as_long_as_the_consoles():
    assert f"const ID_END = {ID_END};" in (ROOT / "app/console/static/ui/names.js").read_text()


def test_every_command_takes_a_name_or_a_short_id(server, remote, adapted):
    version, name = adapted["model"]["id"], adapted["model"]["name"]
    short = version[-ID_END:]
    assert remote.run("convert", "-m", name, READING)[0].strip() == ADAPTED
    assert remote.json("models", f"interpolation {short}")["model"]["id"] == version
    assert remote.json("export", short)["model"] == version
    assert remote.json("promote", name, "-a", "named", "--force")["alias"]["model"] == version
    assert remote.json("compare", name, short, EXAMPLE)["report"]["verdict"] == "unchanged"
    child = remote.json("adapt", EXAMPLE, "--parent", name, "--method", "interpolation")
    assert child["model"]["parent"] == version
    with opened(server.data_dir.parent) as context:
        served = [skkserv._resolve(context, given) for given in (name, short, "named")]
    assert served == [version, version, "named"]


def test_skkserv_takes_the_name_that_a_version_has_from_its_corpus(server, adapted):
    version = adapted["model"]["id"]
    with opened(server.data_dir.parent) as context:
        assert skkserv._resolve(context, f"{EXAMPLE.name} {version[-ID_END:]}") == version


def test_a_key_that_may_only_convert_can_name_an_alias(server, remote, adapted):
    ok(server.put("/v1/aliases/typing", json={"model": adapted["model"]["id"], "force": True}))
    key = make_key(server.data_dir.parent, "convert")
    assert remote.run("convert", "-m", "typing", READING, api_key=key)[0].strip() == ADAPTED


def test_the_release_is_printed(remote):
    assert remote.run("--version") == (f"najimi {__version__}\n", "")


def test_only_a_first_use_says_that_it_is_compiling(local, tmp_path):
    # Without its markers the cache looks new, yet nothing has to be compiled again.
    for path in cache_folder().iterdir():
        if not path.name.startswith("filled-"):
            (tmp_path / path.name).symlink_to(path)
    first, second = (local.run("convert", "てんき", cache_dir=tmp_path) for _ in range(2))
    assert first[0] == "天気\n"
    assert first[1].count("Compiling the search") == 1
    assert second == ("天気\n", "")
