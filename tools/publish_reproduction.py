"""From a full run of `mcloc reproduce`: the headline table, a page per paper, and the frozen results.

usage: python tools/publish_reproduction.py FOLDER

A paper whose results are not in FOLDER keeps its page and its frozen results. The headlines need all five.
"""

import sys
from pathlib import Path
from typing import NamedTuple

import pandas as pd
from pages import ROOT, table, with_part
from paper_pages import write_page

from mcloc.claims.statements import HOLDS
from mcloc.config.reproduction import OTHERS, PAPERS, configs_of
from mcloc.storage.stored_results import StoredResults

sys.path.append(str(ROOT / "tests"))
import frozen_results


class Headline(NamedTuple):
    """A paper's main result. A claim is its config and a part of its text, and is a ratio of two errors."""

    paper: str
    result: str
    published: str
    claim: tuple[str, str]
    strongest: str


HEADLINES = [
    Headline(
        "hu-evans", "MCL against Amorphous", "lower", ("comparison", "Once both have settled"), "Amorphous"
    ),
    Headline("rmcb", "RMCB against MCB", "24% lower", ("time", "24% below MCB"), "strongest MCB"),
    Headline("tsmcl-bpso", "TSMCL-BPSO against MCL", "lower", ("error", "below MCL"), "strongest MCL"),
    Headline("tsmcl-bpso", "TSMCL-BPSO against MCB", "lower", ("error", "below MCB"), "strongest MCB"),
    Headline(
        "imcl", "IMCL against WMCL", "lower", ("beacons", "over these numbers of beacons"), "strongest WMCL"
    ),
    Headline("dsla", "DSLA against MCL", "46% lower", ("node-density", "46% below MCL"), "strongest MCL"),
    Headline("dsla", "DSLA against MCB", "33% lower", ("node-density", "33% below MCB"), "strongest MCB"),
]


def claim_of(stored: StoredResults, words: str) -> dict:
    (row,) = [row for row in stored.verdicts if words in row["claim"] and "draws" not in row["claim"]]
    return row


def in_percent(ratios: list[float]) -> str:
    """Ratios of two errors, as in "12 to 30% lower"."""
    low, high = (min(round(100 * (1 - ratio)), 99) for ratio in (max(ratios), min(ratios)))
    words = [f"{abs(gain)}% {'lower' if gain >= 0 else 'higher'}" for gain in (low, high)]
    if low == high:
        return words[0]
    return f"{low} to {words[1]}" if low >= 0 else f"{words[0]} to {words[1]}"


def headline_table(results: dict[str, StoredResults], folder: str) -> str:
    rows = []
    for paper, result, published, (config, words), baseline in HEADLINES:
        claim = claim_of(results[f"{paper}/{config}"], words)
        (strongest,) = claim_of(results[f"{paper}/strongest"], baseline)["findings"].values()
        reproduced = in_percent([finding.mean for finding in claim["findings"].values()])
        survives = "yes" if strongest.verdict == HOLDS else "not clearly" if strongest.mean < 1 else "no"
        link = f"[{result}]({folder}{paper}.md)"
        rows.append(
            (
                link,
                published,
                f"{reproduced}: {claim['verdict']}",
                f"{in_percent([strongest.mean])}: {survives}",
            )
        )
    headings = (
        "error of",
        "published",
        "reproduced, over the readings",
        "does it survive our strongest baseline?",
    )
    return table(headings, rows)


def freeze(results: dict[str, StoredResults]) -> None:
    curves, verdicts = [], []
    for name, stored in results.items():
        runs = stored.scores.runs()
        for reading in stored.grid.readings or [""]:
            own = frozen_results.curves_of(runs[runs.reading == reading] if reading else runs)
            curves.append(
                pd.concat([pd.DataFrame({"config": name, "reading": reading}, own.index), own], axis=1)
            )
        for row in stored.verdicts:
            verdicts += [
                (name, reading, row["claim"], one.verdict) for reading, one in row["findings"].items()
            ]
    heading = "# mcloc's own results, not a paper's. Written by tools/publish_reproduction.py.\n"
    for file, rows in (
        (frozen_results.CURVES, pd.concat(curves)),
        (frozen_results.VERDICTS, pd.DataFrame(verdicts, columns=["config", "reading", "claim", "verdict"])),
    ):
        lines = file.read_text(encoding="utf-8").splitlines(keepends=True)[2:]
        kept = "".join(line for line in lines if line.partition(",")[0] not in results)
        columns, _, new = rows.to_csv(index=False, float_format="%.4f", lineterminator="\n").partition("\n")
        file.write_text(f"{heading}{columns}\n{kept}{new}", encoding="utf-8")


def main(folder: Path) -> None:
    papers = [paper for paper in (*PAPERS, *OTHERS) if (folder / paper).is_dir()]
    results = {name: StoredResults.read(folder / name) for paper in papers for name in configs_of(paper)}
    tables = ((ROOT / "README.md", "docs/papers/"), (ROOT / "docs" / "reproduction.md", "papers/"))
    for path, pages in tables if set(PAPERS) <= set(papers) else ():
        page = with_part(path.read_text(encoding="utf-8"), "headlines", headline_table(results, pages))
        path.write_text(page, encoding="utf-8")
    for paper in papers:
        write_page(paper, {name: results[name] for name in configs_of(paper)})
    freeze(results)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
