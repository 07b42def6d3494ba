_target_: baselines.restarts.faom_restarts
k: 1
restarts: 8
