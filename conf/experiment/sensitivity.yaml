# @package _global_
# How far the choices that the paper leaves open move Table 2's ratios.
study: sensitivity
outputs: [sensitivity]
trials: 50
orders: [input, sorted, 1, 2, 3] # Of the real graphs' nodes.
instances: 20 # The authors' own BA and ER graphs are lost.
instance_trials: 10
lineup:
  dtz_zones:
    d: [1, 5]
    k: [2, 5]
    ties: [random, first]
    estimate: [sum, max]
    distances: [lengths, hops]
  faom:
    k: [1, 2, 4, 8, 16, 32, 64, 128, 256, 512]
    ties: [breadth_first, lowest_first]
