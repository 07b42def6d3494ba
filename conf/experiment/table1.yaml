# @package _global_
outputs: [table1]
