"""From a full run of `mcloc reproduce`: the docs' table of claims and its images, and the frozen curves.

usage: python tools/publish_reproduction.py FOLDER, where FOLDER also holds `mcloc reproduce cmcl`
"""

import sys
from pathlib import Path

import pandas as pd
from pages import ROOT, table, with_part
from PIL import Image

import mcloc
from mcloc.claims.statements import FAILS, HOLDS, INCONCLUSIVE, OTHER_SIZE
from mcloc.config.reproduction import OUR_OWN, configs_of

sys.path.append(str(ROOT / "tests"))
import frozen_curves

TITLES = {
    "hu-evans": "Hu and Evans",
    "rmcb": "RMCB",
    "tsmcl-bpso": "TSMCL-BPSO",
    "imcl": "IMCL",
    "dsla": "DSLA",
}
VERDICTS = (HOLDS, OTHER_SIZE, FAILS, INCONCLUSIVE)
IMAGES = {
    "hu-evans/comparison": "figure-6",
    "hu-evans/seed-density": "figure-8",
    "rmcb/time": "figure-5",
    "rmcb/anchors": "figure-7",
    "tsmcl-bpso/anchor-density": "figure-11",
    "tsmcl-bpso/speed": "figure-12",
    "imcl/beacons": "figure-5",
    "imcl/nodes": "figure-9",
    "dsla/node-density": "figure-11",
    "dsla/delta-alpha": "figure-7",
    "cmcl/accuracy": "error",
    "cmcl/robustness": "error",
}
IMAGE_WIDTH = 440


def tally(claims: pd.DataFrame) -> str:
    groups = {title: claims[claims.paper == paper] for paper, title in TITLES.items()} | {
        "all": claims[claims.paper != OUR_OWN]
    }
    rows = ([name, len(own), *(sum(own.verdict == one) for one in VERDICTS)] for name, own in groups.items())
    return table(("paper", "claims", *VERDICTS), rows)


def claims_table(claims: pd.DataFrame) -> str:
    """Causes are notes below the table, since several claims may share one."""
    causes = list(dict.fromkeys(claims.because[(claims.verdict != HOLDS) & (claims.because != "")]))
    rows = []
    for row in claims.itertuples():
        note = f" ({causes.index(row.because) + 1})" if row.verdict != HOLDS and row.because else ""
        config = f"[{row.config.partition('/')[2]}](../configs/{row.config}.yaml)"
        claim = f"{row.claim} ({row.source})" if row.source else row.claim
        rows.append((config, claim, row.published, row.measured, f"**{row.verdict}**{note}"))
    notes = "\n".join(f"{number}. {cause}" for number, cause in enumerate(causes, 1))
    return f"{table(('config', 'claim', 'stated', 'measured', 'verdict'), rows)}\n\n{notes}".strip()


def write_images(folder: Path) -> None:
    for config, plot in IMAGES.items():
        image = Image.open(folder / config / f"{plot}.png").convert("RGB")
        image.thumbnail((IMAGE_WIDTH, 2 * IMAGE_WIDTH), Image.Resampling.LANCZOS)
        small = image.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
        small.save(ROOT / "docs" / "images" / f"{config.replace('/', '-')}.png", optimize=True)


def main(folder: Path) -> None:
    results = {name: mcloc.load(folder / name) for name in (*configs_of(None), *configs_of(OUR_OWN))}
    claims = pd.concat(
        one.claims.assign(config=name, paper=name.partition("/")[0]) for name, one in results.items()
    )
    parts = {"tally": tally(claims)} | {
        f"claims: {paper}": claims_table(own) for paper, own in claims.groupby("paper")
    }
    for path in (ROOT / "README.md", ROOT / "docs" / "reproduction.md"):
        page = path.read_text(encoding="utf-8")
        for name, content in parts.items():
            page = with_part(page, name, content)
        path.write_text(page, encoding="utf-8")
    write_images(folder)
    curves = pd.concat(
        {name: frozen_curves.curves_of(one) for name, one in results.items()}, names=["config"]
    )
    heading = "# mcloc's own results, not a paper's. Written by tools/publish_reproduction.py.\n"
    rows = curves.droplevel(1).to_csv(float_format="%.4f", lineterminator="\n")
    frozen_curves.FILE.write_text(heading + rows, encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
