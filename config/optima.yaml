# How good can schedules be? LEPST and the hybrid method on all 1,500 instances of the paper's grid.
# Published in results/published/optima/.
name: optima
seed: 1
machines: [3, 5]
jobs: [20, 30, 40, 50, 100]
groups: [G1, G2, G3, G4, G5]
replications: 30
methods: [lepst, hybrid]
time_limit: 10
threads: 1
