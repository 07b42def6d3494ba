# @package _global_
defaults:
  - table2
  - _self_

outputs: [verdicts, figure6, table1, figure7, table2, report]
