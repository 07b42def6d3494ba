_target_: baselines.library.proven
