# What each worker of hybrid is worth on the total setup. benchmarks/ablation.py runs and sums up this study.
name: ablation-setup
instances: [data/ablation/dated/*.json]
objective: setup
methods:
  - hybrid
  - name: less
    method: hybrid
    sweep:
      without: [total-setup, family-setup]
repeats: 2
time_limit: 1
