"""Every Python example in the README and the manual runs, and prints what the page says."""

import doctest
import re
from pathlib import Path

import pytest

import bn_owt as bn
from bn_owt.studies.study import KINDS

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("page", [p for p in PAGES if "```py" in p.read_text(encoding="utf-8")], ids=lambda p: p.name)
def test_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, code in re.findall(r"```(python|pycon)\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL):
        if language == "python":
            exec(code, names)
            continue
        example = doctest.DocTestParser().get_doctest(code, names, page.name, None, 0)
        runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS)
        assert runner.run(example, clear_globs=False).failed == 0
        names |= example.globs


def test_the_api_page_has_every_public_name():
    page = (ROOT / "docs/api.md").read_text(encoding="utf-8")
    members = [m for c in (bn.Model, bn.Diagram, bn.Solution, bn.Study, bn.Result) for m in vars(c) if m[0] != "_"]
    assert [name for name in [*bn.__all__, *members] if not re.search(rf"[`.]{name}\b", page)] == []


@pytest.mark.parametrize("kind", KINDS)
def test_the_reference_has_every_key(kind):
    from importlib import import_module

    schema = import_module(f"{KINDS[kind]}.inputs").Schema.model_json_schema()
    keys = {key for section in [schema, *schema["$defs"].values()] for key in section.get("properties", ())}
    page = "".join((ROOT / "docs" / name).read_text(encoding="utf-8") for name in ("study-files.md", "files.md"))
    assert [key for key in sorted(keys) if not re.search(rf"[`.\[]{key}[`.\] ]", page)] == []
