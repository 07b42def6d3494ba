# One Slurm job for each job of a sweep: -m hydra/launcher=slurm. Needs the `cluster` extra.
defaults:
  - submitit_slurm

partition: null # null: the cluster's default
timeout_min: 120
cpus_per_task: 1 # Trials use one thread.
mem_gb: 4
array_parallelism: 64
