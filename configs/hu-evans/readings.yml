# What Hu and Evans leave open. Every config in this folder runs under each of these readings.
# Their filter is never widened. Their loop has no end; ours stops at 10,000 draws.
# The caption of figure 11 gives the speed as 2r, where those of figures 8 and 9 have .2r. Only that config leaves the speed open.
as written:
  means: >-
    A node that finds no valid sample keeps its old ones. Seeds come on top of the nodes. Amorphous smooths its hop counts, and
    takes the hop length from the nominal density. Figure 11 is at the speed 2r.
  values: &as_written
    localizers.mcl.restart: false
    localizers.mcl.slack: false
    network.mobility.max_speed: 2r
located nodes:
  means: As written, but the error is the mean over the nodes that are located.
  error: error_located
  values: *as_written
restart:
  means: >-
    The restart of §5.8 serves under any motion. Seeds are among the nodes that the density counts, which makes 318 devices in all.
    Figure 11 is at the speed 0.2r.
  values: &restart
    localizers.mcl.restart: true
    localizers.mcl.slack: false
    network.anchors_among_nodes: true
    network.mobility.max_speed: 0.2r
restart, measured density:
  means: As "restart", and Amorphous takes its hop length from the measured mean number of neighbours.
  values: {<<: *restart, localizers.amorphous.density: measured}
restart, plain hop counts:
  means: As "restart", and Amorphous does not smooth its hop counts.
  values: {<<: *restart, localizers.amorphous.smoothing: false}
