# Hu and Evans, figure 12. The text gives no seed density; we take 1. The steps and the group's speeds are ours.
# Here the paper has a node restart if it "cannot find enough valid samples".
name: group-motion
description: MCL's error when all devices drift together (Hu and Evans, figure 12)
readings: hu-evans/readings.yml
runs: 10
steps: 50
warmup: 25
network:
  area: [500, 500]
  node_density: 10
  anchor_density: 1
  radio: {range: 50}
  mobility: {model: group, max_speed: 1r}
localizers:
  - {name: mcl, restart: true, restart_below: 50}
sweep:
  network.mobility.group_speed: [0r, 0.5r, 1r, 2r, 4r]
plots:
  - {against: network.mobility.group_speed, name: figure-12}
claims:
  - says: The error rises with the speed of the group
    source: §5.8
    quote: The estimate error increases as the maximum group motion speed increases
    trend: {of: mcl, direction: rises}
  - says: Where the group is faster than its members, the error is higher by over a tenth
    source: §5.8
    quote: accuracy is substantially reduced when the group motion dominates the individual node movement
    ratio:
      of: {localizer: mcl, at: {network.mobility.group_speed: [2r, 4r]}}
      to: {localizer: mcl, at: {network.mobility.group_speed: 0r}}
      at_least: 1.1
      everywhere: true
