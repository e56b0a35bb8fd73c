# Our own question, and no claim of the paper: does its headline gain survive against the strongest baselines that mcloc has?
# The scenario is that of table 1, with the 5% range noise of the RMCB paper. MCL and MCB restart, and all nodes count.
name: tsmcl-bpso-strongest
description: TSMCL-BPSO against our strongest MCL and MCB
runs: 50
steps: 10  # ours; among so many anchors, the error settles in a few
warmup: 2
network:
  area: [200, 200]
  nodes: 20
  anchors: 80
  radio: {range: 50}
  mobility: {model: random_waypoint, max_speed: 70}
  anchor_mobility: {model: static}
  ranging: {model: proportional, noise: 0.05}
metrics: {outliers: 3sigma}
localizers:
  - {name: mcl, label: MCL, first_samples: anchor_box}
  - {name: mcb, label: MCB}
  - {name: tsmcl-bpso, label: TSMCL-BPSO}
plots:
  - {name: error, against: step}
claims:
  - says: TSMCL-BPSO is more accurate than our strongest MCL
    ratio: {of: TSMCL-BPSO, to: MCL, at_most: 1}
  - says: TSMCL-BPSO is more accurate than our strongest MCB
    ratio: {of: TSMCL-BPSO, to: MCB, at_most: 1}
