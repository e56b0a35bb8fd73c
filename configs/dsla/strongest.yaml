# Our own question, and no claim of the paper: does its headline gain survive against the strongest baselines that mcloc has?
# The scenario is the paper's default. The baselines restart, MCL starts in the anchor box, and WMCL weighs by its neighbours.
# DSLA has the six passes of its best reading, and so sends 15 messages where MCL sends one.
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
  - {name: dsla, passes: 6}
  - {name: dsla, label: one pass}
plots:
  - {name: error, against: step}
claims:
  - says: DSLA is more accurate than our strongest MCL
    ratio: {of: dsla, to: mcl, at_most: 1}
  - says: DSLA is more accurate than our strongest MCB
    ratio: {of: dsla, to: mcb, at_most: 1}
  - says: DSLA is more accurate than our strongest WMCL
    ratio: {of: dsla, to: wmcl, at_most: 1}
    expect: does not hold
    because: >-
      WMCL also uses its neighbours, and keeps its samples from step to step.
  - says: With one pass, our default, it still beats MCB
    ratio: {of: one pass, to: mcb, at_most: 1}
    expect: does not hold
