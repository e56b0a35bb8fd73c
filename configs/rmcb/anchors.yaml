# Li and Wen 2017, figure 7. The text names 50 anchors; the other numbers are ours. The steps are those of figure 5.
name: rmcb-anchors
description: Error of RMCB and its three baselines against the number of anchors (figure 7)
readings: rmcb/readings.yml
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
  - {name: mcb, label: MCB}
  - {name: rmcl, label: RMCL}
  - {name: rmmcb, label: RMMCB}
  - {name: rmcb, label: RMCB}
sweep:
  network.anchors: [10, 30, 50, 70, 90]
plots:
  - {name: figure-7}
claims:
  - says: RMCB's error is below MCB's with any number of anchors
    source: §4.4
    quote: &always always lower than the other three algorithms regardless of how many the anchor nodes number is
    order: [RMCB, MCB]
    expect: depends on the reading
  - says: RMCB's error is below RMCL's with any number of anchors
    source: §4.4
    quote: *always
    order: [RMCB, RMCL]
    expect: depends on the reading
  - says: RMCB's error is below RMMCB's with any number of anchors
    source: §4.4
    quote: *always
    order: [RMCB, RMMCB]
    expect: depends on the reading
  - says: MCB's error falls with more anchors
    source: §4.4
    quote: &improved the positioning accuracy can always be improved with the increase in the number of anchor nodes
    trend: {of: MCB, direction: falls}
  - says: RMCL's error falls with more anchors
    source: §4.4
    quote: *improved
    trend: {of: RMCL, direction: falls}
  - says: RMMCB's error falls with more anchors
    source: §4.4
    quote: *improved
    trend: {of: RMMCB, direction: falls}
  - says: RMCB's error falls with more anchors
    source: §4.4
    quote: *improved
    trend: {of: RMCB, direction: falls}
  - says: MCB gains less from 50 anchors to 90 than from 30 to 50
    source: §4.4
    quote: &stable When the anchor nodes number is more than 50, the localization error of the four algorithms is gradually stable
    order:
      - {localizer: MCB, at: {network.anchors: 50}, minus: {at: {network.anchors: 90}}}
      - {localizer: MCB, at: {network.anchors: 30}, minus: {at: {network.anchors: 50}}}
  - says: RMCL gains less from 50 anchors to 90 than from 30 to 50
    source: §4.4
    quote: *stable
    order:
      - {localizer: RMCL, at: {network.anchors: 50}, minus: {at: {network.anchors: 90}}}
      - {localizer: RMCL, at: {network.anchors: 30}, minus: {at: {network.anchors: 50}}}
  - says: RMMCB gains less from 50 anchors to 90 than from 30 to 50
    source: §4.4
    quote: *stable
    order:
      - {localizer: RMMCB, at: {network.anchors: 50}, minus: {at: {network.anchors: 90}}}
      - {localizer: RMMCB, at: {network.anchors: 30}, minus: {at: {network.anchors: 50}}}
  - says: RMCB gains less from 50 anchors to 90 than from 30 to 50
    source: §4.4
    quote: *stable
    order:
      - {localizer: RMCB, at: {network.anchors: 50}, minus: {at: {network.anchors: 90}}}
      - {localizer: RMCB, at: {network.anchors: 30}, minus: {at: {network.anchors: 50}}}
