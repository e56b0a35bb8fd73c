# mcb-anchors.csv is the error in r of Aline Baggio's own MCB: modules/localization/MCB.cc in the GitHub repository
# omnetpp-models/mixim. We ran that code outside OMNeT++ on the networks of this config. There, only unknown nodes relayed.
# Its column half_width is that of the 95% interval.
name: mcb-anchors
description: Our MCB against the error of its author's own code
seed: 991
runs: 20
steps: 100
warmup: 50
network:
  area: [500, 500]
  nodes: 288
  anchors: 32
  radio: {range: 50}
  mobility: {max_speed: 10}
localizers: [mcb]
sweep:
  network.anchors: [8, 16, 32, 64, 128]
plots:
  - {name: error}
claims:
  - says: Our MCB's error is within a tenth of that of its author's own code
    curve: {of: mcb, file: mcb/mcb-anchors.csv, columns: {x: anchors, y: error}, label: the author's code}
