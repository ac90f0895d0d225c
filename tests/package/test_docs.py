"""Runs the examples of the README and the manual, and follows their links."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from itertools import pairwise
from pathlib import Path

import pytest
import splitcount as sc
from commands import PATIENCE, run

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


def example_commands(page):
    """The commands that name only bundled files. The others stand for the reader's own."""
    lines = "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines()
    for words in (shlex.split(line, comments=True) for line in lines if line.startswith("splitcount ")):
        inputs = [word for before, word in pairwise(words) if not before.startswith("-")]
        if all(word.startswith("examples/") for word in inputs if "." in word) and not {"|", ">", "-"} & set(words):
            yield words[1:]


@pytest.mark.parametrize(
    "page", [p for p in PAGES if blocks(p, "python") or any(example_commands(p))], ids=lambda page: page.name
)
def test_examples_run(page, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    (tmp_path / "page.py").write_text("\n".join(blocks(page, "python")), encoding="utf-8")
    environment = {**os.environ, "MPLBACKEND": "agg"}
    command = [sys.executable, "page.py"]
    done = subprocess.run(command, cwd=tmp_path, env=environment, check=True, timeout=PATIENCE, stdout=subprocess.PIPE)
    for promised in re.findall(r"# prints (.*)", "\n".join(blocks(page, "python"))):
        assert promised in done.stdout.decode().splitlines()
    for arguments in example_commands(page):
        # One replicate has no interval.
        run(*arguments, code=3 if "--replicates 1 " in " ".join(arguments) else 0, cwd=tmp_path)


def test_the_readme_shows_what_its_command_prints():
    def timeless(text):
        return re.sub(r"[\d.]+ m?s,", "", text).split()

    [shown] = blocks(ROOT / "README.md", "text")
    assert timeless(run("count", "examples/random.cnf", "--seed", "1", cwd=ROOT).stdout) == timeless(shown)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_no_merge_is_left_unfinished(page):
    assert not re.search(r"^[<>]{7}", page.read_text(encoding="utf-8"), re.MULTILINE)


def test_the_api_page_lists_all_that_is_public():
    text = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    assert all(f"`{name}" in text for name in sc.__all__)
    modules = [path.name for path in Path(sc.__file__).parent.iterdir() if not path.name.startswith("_")]
    assert modules == ["py.typed"]
    assert {name for name in dir(sc) if not name.startswith("_")} <= set(sc.__all__)
