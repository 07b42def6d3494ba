_target_: baselines.dtz.dtz_zones
k: 5 # Zones
d: 5 # Dimensions
