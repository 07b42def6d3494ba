_target_: baselines.exact.exact
slow: true
