# The scenario of Hu and Evans (2004), with one change in each case of which the nodes are not told.
name: cmcl-untold
description: CMCL's error and the honesty of its ellipses where the world is not as it was told
runs: 5
steps: 60
warmup: 30
network:
  area: [500, 500]
  nodes: 318
  anchors: 32
  radio: {range: 50}
  mobility: {model: random_waypoint, max_speed: 10}
localizers:
  - {name: cmcl, label: CMCL}
sweep:
  cases:
    as told: {}
    range 20% longer:
      network.told.range: 41.67
    range 20% shorter:
      network.told.range: 62.5
    shadowing:
      network.radio.shadowing: {sigma: 4, exponent: 3, correlation: 0.5r}
      network.told: {shadowing: false, irregularity: 0.5}
    Gauss-Markov:
      network.mobility: {model: gauss_markov, max_speed: 10}
    all standing:
      network.mobility: {model: static, max_speed: 10}
    walls:              # those of `stress`
      network.told.terrain: false
      network.terrain.walls: [
        [370, 200, 370, 300], [370, 80, 470, 80], [130, 370, 130, 470], [130, 210, 230, 210],
        [140, 320, 140, 420], [170, 270, 270, 270], [420, 30, 420, 130], [290, 270, 390, 270],
        [230, 140, 230, 240], [310, 160, 410, 160], [470, 180, 470, 280], [60, 200, 160, 200],
        [250, 90, 250, 190], [110, 370, 210, 370], [250, 120, 250, 220], [190, 480, 290, 480],
        [60, 370, 60, 470], [280, 270, 380, 270], [360, 120, 360, 220], [70, 470, 170, 470]]
    anchor error:
      network.faults.anchor_error: 0.1r
    bogus anchors:
      network.faults.bogus_anchors: 0.1
    ranges out of sight:
      network.ranging: {model: proportional, noise: 0.05, nlos: {share: 0.2, bias: 0.4r}}
      localizers.CMCL.use_ranges: true
plots:
  - {name: error}
  - {name: ellipses, metric: in_ellipse}

claims:
  - says: The 95% ellipse holds the truth at least 80% of the time in every case
    metric: in_ellipse
    value: {of: CMCL, at_least: 0.80, everywhere: true}
  - says: With a range that is 20% longer than told, the error is at most 0.15 r
    at: {case: range 20% longer}
    value: {of: CMCL, at_most: 0.15}
  - says: So it is with one that is 20% shorter
    at: {case: range 20% shorter}
    value: {of: CMCL, at_most: 0.15}
  - says: Under shadowing it is at most 0.36 r
    at: {case: shadowing}
    value: {of: CMCL, at_most: 0.36}
