# Our own question, and no claim of the paper: does its headline gain survive against the strongest baselines that mcloc has?
# The scenario is that of table 1. All four restart; MCL and MCB draw their first samples in the anchor box.
name: strongest
description: IMCL against our strongest MCL, MCB and WMCL
runs: 12
steps: 100
warmup: 50
network:
  area: [1000, 1000]
  nodes: 150
  anchors: 8
  radio: {range: 250}
  mobility: {max_speed: 20}
localizers:
  - {name: mcl, first_samples: anchor_box}
  - mcb
  - wmcl
  - imcl
plots:
  - {name: error, against: step}
claims:
  - says: IMCL is more accurate than our strongest MCL
    ratio: {of: imcl, to: mcl, at_most: 1}
  - says: IMCL is more accurate than our strongest MCB
    ratio: {of: imcl, to: mcb, at_most: 1}
  - says: IMCL is more accurate than our strongest WMCL
    ratio: {of: imcl, to: wmcl, at_most: 1}
    expect: does not hold
