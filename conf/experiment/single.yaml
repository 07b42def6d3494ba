# @package _global_
defaults:
  - override /method: faom
  - _self_

outputs: [table2]
timed_trials: null
