# Which radius suits Local Branching? The paper leaves k open. 360 runs of at most 10 s: half an hour on two cores.
name: sweep
seed: 1
machines: [3, 5]
jobs: [20, 40]
groups: [G3, G5]
replications: 3
repeats: 3
methods:
  - {method: local-branching, sweep: {k: [10, 15, 20, 40, 80]}}
time_limit: 10
