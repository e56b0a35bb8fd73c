# Our own question, and no claim of the paper: does its headline gain survive against the strongest baselines that mcloc has?
# The scenario is that of figure 6. MCL is at its strongest too: it restarts, and draws its first samples in the anchor box.
name: strongest
description: MCL against the strongest hop-counting baselines, in the scenario of figure 6
runs: 20
steps: 50
warmup: 25
network:
  area: [500, 500]
  node_density: 10
  anchor_density: 1
  radio: {range: 50}
  mobility: {max_speed: 1r}
localizers:
  - {name: mcl, first_samples: anchor_box}
  - mcb
  - {name: amorphous, smoothing: false}
  - dv-hop
plots:
  - {against: step, name: error}
claims:
  - says: MCL is more accurate than Amorphous with plain hop counts
    ratio: {of: mcl, to: amorphous, at_most: 1}
    expect: does not hold
  - says: MCL is more accurate than DV-Hop
    ratio: {of: mcl, to: dv-hop, at_most: 1}
    expect: does not hold
