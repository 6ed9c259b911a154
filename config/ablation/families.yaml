# What each worker of hybrid is worth on plants with families. benchmarks/ablation.py runs and sums up this study.
name: ablation-families
instances: [data/ablation/families/*.json]
methods:
  - hybrid
  - name: less
    method: hybrid
    sweep:
      without: [family-insertion, family-flow, family-sets, family-annealing]
repeats: 2
time_limit: 2
