# What the IMCL paper leaves open. Every config in this folder runs under each of these readings.
# In all of them a step is one second, and nodes and beacons move by random waypoint. There is no MAC layer or routing.
# The paper says neither when a node gives up drawing, nor what it does then.
as written:
  means: >-
    Candidates come from all over the bounding box. A node gives up after 10,000 draws. With WMCL it then keeps its old samples,
    and with IMCL it uses its forecast.
  values:
    localizers.wmcl.candidates: box
    localizers.imcl.candidates: box
    localizers.wmcl.restart: false
    localizers.imcl.restart: false
old samples, restart:
  means: >-
    Candidates come from around the old samples, as in MCB. A node gives up after 1,000 draws, and then starts afresh from its anchor box.
  values:
    localizers.wmcl.max_draws: 1000
    localizers.imcl.max_draws: 1000
