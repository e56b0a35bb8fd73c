# Our own question, and no claim of the paper: does its headline gain survive against the strongest baselines that mcloc has?
# The scenario is the paper's default. The baselines restart, MCL starts in the anchor box, and WMCL weighs by its neighbours.
name: strongest
description: DSLA against our strongest MCL, MCB and WMCL
runs: 8
steps: 40
warmup: 20
network:
  area: [1000, 1000]
  nodes: 640
  anchors: 100
  radio: {range: 100}
  mobility: {max_speed: 0.2r, redraw_speed: leg}
localizers:
  - {name: mcl, first_samples: anchor_box}
  - mcb
  - wmcl
  - dsla
plots:
  - {name: error, against: step}
claims:
  - says: DSLA is more accurate than our strongest MCL
    ratio: {of: dsla, to: mcl, at_most: 1}
  - says: DSLA is more accurate than our strongest MCB
    ratio: {of: dsla, to: mcb, at_most: 1}
  - says: DSLA is more accurate than our strongest WMCL
    ratio: {of: dsla, to: wmcl, at_most: 1}
