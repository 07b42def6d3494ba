_target_: baselines.dtz.dtz
slow: true
k: 5 # Zones
d: 5 # Dimensions
