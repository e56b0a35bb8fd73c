"""The manual's configs are valid, its commands and snippets run, and its links lead somewhere."""

import math
import re
import shlex
import shutil
import subprocess
import sys
from itertools import product
from pathlib import Path

import pytest
import yaml
from scenarios import cli, written

import mcloc

ROOT = Path(__file__).parents[1]
PAGES = {path.name: path for path in (ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md")))}
# Blocks marked `sh`, `python` or `yaml` are tried. What is slow, or needs a cluster, is marked `text`.
SHORTER = ["--set", "runs=2", "--set", "steps=3", "--set", "warmup=1", "--jobs", "1"]  # the tutorial's runs


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", PAGES[page].read_text(encoding="utf-8"), re.M | re.S)


def write_the_readers_files(folder):
    """A walk past three anchors, and a trace."""
    anchors, times = {"a": (0, 0), "b": (20, 0), "c": (10, 17)}, range(16)
    packets = (
        f"{t},tag,{name},{-50 - 20 * math.log10(math.dist(at, (t + 1, 3))) + t % 3}\n"
        for t in times
        for name, at in anchors.items()
    )
    tables = {
        "packets": "time,sender,receiver,rssi\n" + "".join(packets),
        "truth": "time,x,y\n" + "".join(f"{t},{t + 1},3\n" for t in times),
    }
    for walk, (kind, text) in product(("walk", "survey"), tables.items()):
        written(folder / f"{walk}.{kind}.csv", text)
    written(folder / "anchors.csv", "id,x,y\n" + "".join(f"{n},{x},{y}\n" for n, (x, y) in anchors.items()))
    node = '$node_({0}) set X_ {0}\n$node_({0}) set Y_ 9\n$ns_ at 0 "$node_({0}) setdest 50 50 5"\n'
    written(folder / "setdest-40.tcl", "".join(map(node.format, range(6))))


@pytest.mark.parametrize("page", PAGES)
def test_what_a_page_shows_works(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_the_readers_files(tmp_path)
    for text in blocks(page, "python"):
        if named := re.match(r"# (\S+\.py)\n", text):
            written(tmp_path / named[1], text)
    for text in blocks(page, "yaml"):
        named = re.match(r"# (\S+\.yaml)", text)
        config = written(tmp_path / (named[1] if named else "shown.yaml"), text)
        if "\nlocalizers:" in text:
            result = cli("validate", config)
            assert result.exit_code == 0, result.stderr
    for line in "".join(blocks(page, "sh")).splitlines():
        program, *arguments = shlex.split(line.partition(" > ")[0], comments=True)
        if program == "mcloc":
            result = cli(*arguments, *SHORTER * (page == "tutorial.md" and arguments[0] == "run"))
            assert result.exit_code == 0, (line, result.output)
    exec("\n".join(blocks(page, "python")), {"__name__": "__main__"})
    for text in blocks(page, "latex"):
        if text.startswith(r"\documentclass"):
            check_latex(text, tmp_path)


def check_latex(text, folder):
    """Its files exist. Where LaTeX is installed with all that it needs, it compiles with no overfull box."""
    included = re.findall(r"\\(includegraphics|input)\{(.*?)\}", text)
    assert included
    for command, name in included:
        assert (folder / f"{name}.{'tex' if command == 'input' else 'pdf'}").exists()
    if shutil.which("pdflatex") and not subprocess.run(["kpsewhich", "IEEEtran.cls"], check=False).returncode:
        written(folder / "page.tex", text)
        done = subprocess.run(
            ["pdflatex", "-halt-on-error", "page"], capture_output=True, text=True, check=True
        )
        assert "Overfull" not in done.stdout


@pytest.mark.parametrize("page", PAGES)
def test_links(page):
    for target, heading in re.findall(
        r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", PAGES[page].read_text(encoding="utf-8")
    ):
        path = PAGES[page].parent / (target or page)
        assert path.exists(), target
        if heading:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.M)
            assert heading in [re.sub(r"[^\w -]", "", one.lower()).replace(" ", "-") for one in headings]


def test_the_tables_of_parameters_are_current():
    subprocess.run([sys.executable, ROOT / "tools" / "parameter_tables.py", "--check"], check=True)


def test_the_python_page_names_all_that_is_public():
    page = PAGES["python.md"].read_text(encoding="utf-8")
    classes = (mcloc.Deployment, mcloc.Observation, mcloc.Links, mcloc.Estimate, mcloc.Belief, mcloc.Results)
    members = [name for cls in classes for name in (*vars(cls), *getattr(cls, "__annotations__", ()))]
    names = [*mcloc.__all__, *(name for name in members if not name.startswith("_"))]
    assert [name for name in names if not re.search(rf"`[\w.]*\b{name}\b", page)] == []


def test_the_citation_is_of_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))["version"] == mcloc.__version__
