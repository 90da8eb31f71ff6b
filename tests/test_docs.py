"""Every example in the manual runs, and prints what the manual says that it prints."""

import re
import shlex
from pathlib import Path

import pytest

from tests.commands import run

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r'^```(?P<language>\w*)(?: title="(?P<file>[^"]+)")?\n(?P<text>.*?)^```$\n*', re.M | re.S)


def blocks(page):
    return list(BLOCK.finditer(page.read_text(encoding="utf-8")))


def lines(text):
    return [line.rstrip() for line in text.strip("\n").splitlines()]


def runs(block):
    return block["language"] == "python" or (block["language"] == "console" and "$ lotsizing" in block["text"])


@pytest.mark.parametrize("page", [page for page in PAGES if any(map(runs, blocks(page)))], ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    names, before = {"__name__": "__main__"}, None
    for block in blocks(page):
        if block["file"]:
            Path(block["file"]).write_text(block["text"], encoding="utf-8")
        elif block["language"] == "python":
            capsys.readouterr()
            exec(compile(block["text"], page.name, "exec"), names)
        elif block["language"] == "text" and before and before["language"] == "python":
            if before.end() == block.start():
                assert lines(capsys.readouterr().out) == lines(block["text"])
        elif block["language"] == "console":
            for command in re.findall(r"^\$ lotsizing (.*)$", block["text"].replace("\\\n", ""), re.M):
                done = run("", *shlex.split(command, comments=True))
                assert done.exit_code == 0, (command, done.output)
        before = block


@pytest.mark.parametrize("page", [*PAGES, *sorted(ROOT.glob("case_studies/**/README.md"))], ids=lambda page: page.stem)
def test_every_link_within_the_project_leads_somewhere(page):
    prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []
