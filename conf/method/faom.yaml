_target_: baselines.library.published_faom
k: auto # The cube root of the number of edges, rounded down.
