# What each worker of hybrid is worth on the paper's two hardest groups. benchmarks/ablation.py runs and sums up this study.
name: ablation-paper
seed: 31
machines: [3, 5]
jobs: [20, 50, 100]
groups: [G4, G5]
replications: 2
methods:
  - hybrid
  - name: less
    method: hybrid
    sweep:
      without: [insertion, assignment, annealing, column-generation, branch-and-price, branch-and-bound, subsets]
repeats: 2
time_limit: 2
