# What each worker of hybrid is worth on unrelated machines. benchmarks/ablation.py runs and sums up this study.
name: ablation-unrelated
instances: [data/ablation/unrelated/*.json]
methods:
  - hybrid
  - name: less
    method: hybrid
    sweep:
      without: [annealing, lagrangian, column-generation, branch-and-price]
repeats: 2
time_limit: 4
