# What each worker of hybrid is worth on up to 12 dated orders. benchmarks/ablation.py runs and sums up this study.
name: ablation-few-orders
instances: [data/ablation/few-orders/*.json]
objective: tardiness
methods:
  - hybrid
  - name: less
    method: hybrid
    sweep:
      without: [due-order, labelling]
repeats: 2
time_limit: 1
