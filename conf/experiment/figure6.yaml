# @package _global_
outputs: [figure6]
