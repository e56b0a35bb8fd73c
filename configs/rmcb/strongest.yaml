# Our own question, and no claim of the paper: does its headline gain survive against the strongest baselines that mcloc has?
# The scenario is that of figure 5. MCL and MCB restart, and draw their first samples in the anchor box.
name: rmcb-strongest
description: RMCB against our strongest MCL and MCB
runs: 20
steps: 50
network:
  area: [300, 300]
  nodes: 300
  anchors: 50
  anchors_among_nodes: true
  radio: {range: 30}
  mobility: {model: random_waypoint, max_speed: 10}
  ranging: {model: proportional, noise: 0.05}
localizers:
  - {name: mcl, label: MCL, first_samples: anchor_box}
  - {name: mcb, label: MCB}
  - {name: rmcb, label: RMCB}
plots:
  - {name: error, against: step}
claims:
  - says: RMCB is more accurate than our strongest MCL
    ratio: {of: RMCB, to: MCL, at_most: 1}
  - says: RMCB is more accurate than our strongest MCB
    ratio: {of: RMCB, to: MCB, at_most: 1}
