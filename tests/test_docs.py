"""Every example in the README and the manual runs, and the reference leaves nothing out."""

import doctest
import re
import tomllib
from importlib import import_module

import interface
import pytest
import site_files
from manual import PAGES, ROOT, blocks, commands

import bn_owt as bn
from bn_owt.inputs.study_file import KINDS
from bn_owt.monopile.physics import Physics


def pages_with(*languages):
    return pytest.mark.parametrize(
        "page", [page for page in PAGES if blocks(page, *languages)], ids=lambda page: page.name
    )


@pages_with("python", "pycon")
@pytest.mark.slow
def test_python_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, code in blocks(page, "python", "pycon"):
        if language == "python":
            exec(code, names)
            continue
        example = doctest.DocTestParser().get_doctest(code, names, page.name, None, 0)
        runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS)
        assert runner.run(example, clear_globs=False).failed == 0
        names |= example.globs


@pages_with("sh")
@pytest.mark.slow
def test_commands(page, command, tmp_path):
    """Those for a cluster run in test_cluster.py, and the two set-up scripts in .ci/run."""
    pytest.importorskip("python_ags4")
    (tmp_path / "survey.ags").write_text(site_files.AGS)
    (tmp_path / "log.csv").write_text("depth,qc\n1,5.5\n2,6\n")
    (tmp_path / "layout.csv").write_text("name,x,y,depth\nA,0,0,17.8\nB,900,0,24.7\n")
    for arguments in (own for own in commands(page) if "--scheduler" not in own):
        status, out, err = command(*arguments)
        assert status == 0 and out, (arguments, err)


@pages_with("toml")
def test_keys_to_change_give_a_valid_study(page):
    for _, code in blocks(page, "toml"):
        changes = {f"{table}.{key}": own for table, keys in tomllib.loads(code).items() for key, own in keys.items()}
        assert bn.load_study("nrel5mw").replace(changes).inputs != bn.load_study("nrel5mw").inputs


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.is_file(), file
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", own).lower().replace(" ", "-") for own in headings]


def test_the_results_page_has_every_key():
    page = (ROOT / "docs/results.md").read_text(encoding="utf-8")
    keys = {key for subject, own in interface.PINNED.items() if subject.startswith("json") for key in own}
    stems = {re.sub(r"^sampled_(?!peak_error)|(?<=.)(_total_error|_error|_seed_scatter)$", "", key) for key in keys}
    assert [key for key in sorted(stems) if not re.search(rf"`{key}(\[\]|_error)?`", page)] == []


def test_the_api_page_has_every_public_name():
    page = (ROOT / "docs/api.md").read_text(encoding="utf-8")
    classes = bn.Model, bn.Diagram, bn.Solution, bn.Comparison, bn.Samples, bn.Study, bn.Result, Physics
    members = [m for c in classes for m in vars(c) if m[0] != "_"]
    assert [name for name in [*bn.__all__, *members] if not re.search(rf"[`.]{name}\b", page)] == []


@pytest.mark.parametrize("kind", KINDS)
def test_the_reference_has_every_key(kind):
    schema = import_module(f"bn_owt.inputs.keys.{kind}").Schema.model_json_schema()
    keys = {key for section in [schema, *schema["$defs"].values()] for key in section.get("properties", ())}
    page = "".join((ROOT / "docs" / name).read_text(encoding="utf-8") for name in ("study-files.md", "files.md"))
    assert [key for key in sorted(keys) if not re.search(rf"[`.\[]{key}[`.\] ]", page)] == []
