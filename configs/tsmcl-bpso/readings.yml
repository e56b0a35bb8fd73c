# What Li, Xie, Wu, Tian and Liang leave open. Every config in this folder runs under each of these readings.
# In all of them a step is one second, anchors stand still, and MCL and MCB keep 50 samples.
# All three algorithms are always measured alike.
as written:
  means: >-
    Ranges are exact, as in eq. 23. MCL and MCB have no restart. The error is over the located nodes, less the outliers of §4.1.
    The inertia is 0.7.
  error: error_located
  values: &as_written
    localizers.mcl.restart: false
    localizers.mcb.restart: false
    localizers.tsmcl-bpso.inertia: 0.7
    network.ranging.noise: 0
inertia 0.9:
  means: As written, but with the inertia 0.9.
  error: error_located
  values: {<<: *as_written, localizers.tsmcl-bpso.inertia: 0.9}
1% noise:
  means: As written, but ranges are measured with a noise of 1%.
  error: error_located
  values: {<<: *as_written, network.ranging.noise: 0.01}
all nodes:
  means: As written, but the error is over all nodes, as eq. 24 has it, and with the outliers.
  values: *as_written
restart, all nodes:
  means: As written, but MCL and MCB restart from the anchor box, and the error is over all nodes, with the outliers.
  values: {<<: *as_written, localizers.mcl.restart: true, localizers.mcb.restart: true}
