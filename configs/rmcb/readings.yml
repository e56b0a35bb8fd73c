# What Li and Wen leave open. Every config in this folder runs under each of these readings.
# In all of them, a noise of 5% is the standard deviation of a Gaussian, and "on average" is over all 50 steps.
# RMCL and RMMCB are built from this paper's short descriptions of them.
as written:
  means: MCB is the loop of §2.2, in which a node that finds no valid sample keeps its old ones.
  values:
    localizers.mcb.restart: false
restart:
  means: A node that finds no valid sample with MCB starts afresh from its anchor box, as with RMCB (§3.1).
  values:
    localizers.mcb.restart: true
restart, located nodes:
  means: As "restart", but the error is the mean over the nodes that are located (§3.5, step 6).
  error: error_located
  values:
    localizers.mcb.restart: true
restart, one-hop rings:
  means: As "restart", and RMMCB has its concentric circles around one-hop anchors only.
  values:
    localizers.mcb.restart: true
    localizers.rmmcb.two_hop_ranges: false
restart, located nodes, first relay:
  means: >-
    As "restart, located nodes". A two-hop range is summed over the first relay that a node hears, and not over the best (§3.1).
    The constant weight that the paper improves on is 1, as for one-hop anchors (§3.3).
  error: error_located
  values:
    localizers.mcb.restart: true
    localizers.rmmcb.relay: first
    localizers.rmcb.relay: first
    localizers.rmcb.constant_weight: 1
