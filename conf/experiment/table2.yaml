# @package _global_
defaults:
  - figure7
  - _self_

outputs: [table2]
lineup:
  exact: {}
  dtz: { d: [1, 5], k: [2, 5] }
  dtz_zones: ${lineup.dtz}
