# What each worker of hybrid is worth on tours. benchmarks/ablation.py runs and sums up this study.
name: ablation-tours
instances: [data/ablation/tours/*.json]
methods:
  - hybrid
  - name: less
    method: hybrid
    sweep:
      without: [column-generation, branch-and-price, circuits]
repeats: 2
time_limit: 3
