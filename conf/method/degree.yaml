_target_: baselines.degree.highest_degree
