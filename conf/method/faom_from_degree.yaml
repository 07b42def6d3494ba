_target_: baselines.degree.faom_from_degree
k: auto
