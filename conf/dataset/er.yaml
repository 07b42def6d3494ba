kind: erdos_renyi
n: 5000
p: 0.0012 # The paper omits p; its 15,118 edges imply this.
node_weights: [0.0, 1.0]
lengths: [1.0, 2.0]
seed: 0
