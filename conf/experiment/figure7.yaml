# @package _global_
outputs: [figure7]
lineup:
  faom:
    k: [1, 2, 4, 8, 16, 32, 64, 128, 256, 512]
