# The scenario of Hu and Evans (2004), changed in ways that CMCL's models of motion and radio do not expect.
# CMCL has its defaults throughout. Both algorithms are told the maximum speed, the irregularity and the loss.
name: cmcl-robustness
description: CMCL against MCB under other motion and a worse radio, with the cost beside the error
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
  - {name: mcb, label: MCB}
  - {name: cmcl, label: CMCL alone, cooperate: false}
  - {name: cmcl, label: CMCL}
sweep:
  cases:
    group motion:
      network.mobility: {model: group, max_speed: 5, group_speed: 10}
    standing nodes:  # which take themselves to move as the anchors do
      network.mobility: {model: static, max_speed: 10}
      network.anchor_mobility: {model: random_waypoint, max_speed: 10}
    all standing:
      network.mobility: {model: static, max_speed: 10}
    legs and pauses:
      network.mobility: {model: random_waypoint, min_speed: 1, max_speed: 10, redraw_speed: leg, max_pause: 10}
    irregularity 0.3:
      network.radio.irregularity: 0.3
    20% loss:
      network.radio.loss: 0.2
plots:
  - {name: error}
  - {name: messages, metric: messages}
  - {name: energy, metric: energy}
  - {name: seconds, metric: seconds}
  - {name: ellipses, metric: in_ellipse, localizers: [CMCL alone, CMCL]}

claims:
  - says: CMCL's error is below MCB's in every case
    order: [CMCL, MCB]
  - says: So it is with MCL's messages alone
    order: [CMCL alone, MCB]
    expect: [does not hold, inconclusive]
    because: >-
      Group motion is a random walk, which is MCB's own model. Standing nodes that hear of no anchor
      for long drift away with their particles, and without cooperation nothing holds them.
  - says: The 95% ellipse holds the truth at least 80% of the time in every case
    metric: in_ellipse
    value: {of: CMCL, at_least: 0.80, everywhere: true}
  - says: Cooperation lowers the error in every case
    order: [CMCL, CMCL alone]
