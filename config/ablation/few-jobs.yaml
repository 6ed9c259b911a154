# What each worker of hybrid is worth on up to 12 jobs. benchmarks/ablation.py runs and sums up this study.
name: ablation-few-jobs
instances: [data/ablation/few-jobs/*.json]
methods:
  - hybrid
  - name: less
    method: hybrid
    sweep:
      without: [lepst, subsets]
repeats: 2
time_limit: 1
