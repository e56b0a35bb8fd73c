# `mcloc list` shows all algorithms, models and parameters; `mcloc validate` checks this file.
description: A commented config to start from, as `mcloc init` writes it
seed: 1                     # all randomness follows from it
runs: 5                     # independent runs; the 95% intervals are over these
steps: 60
warmup: 30                  # leading steps that are left out of the summary

network:
  area: [500, 500]
  nodes: 318                # unknown nodes; or node_density, their mean number per radio disc
  anchors: 32               # or anchor_density
  radio: {range: 50, irregularity: 0, loss: 0}
  mobility: {model: random_waypoint, max_speed: 0.2r}   # per step; any length may be given in r
  # anchor_mobility: {model: static}                    # by default, as the nodes move
  # ranging: {model: proportional, noise: 0.05}         # range-based algorithms need this
  # terrain: {shape: c}                                 # and walls; see `mcloc init --from stress`
  # faults: {bogus_anchors: 0.1}

localizers:
  - mcl
  - mcb
  # - {name: mcl, samples: 200, label: MCL-200}
  # - {name: "my.py:Cautious"}                          # your own class; the path is relative to this file

sweep:                      # any dotted key; several keys give their product
  network.anchors: [16, 32, 64]
  # localizers.mcl.samples: [10, 50]
