# What each worker of hybrid is worth on the tardiness. benchmarks/ablation.py runs and sums up this study.
name: ablation-tardiness
instances: [data/ablation/dated/*.json]
objective: tardiness
methods:
  - hybrid
  - name: less
    method: hybrid
    sweep:
      without: [dispatching, capacity, timeline-search, time-indexed, labelling]
repeats: 2
time_limit: 2
