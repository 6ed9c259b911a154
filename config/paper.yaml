# The paper's study: 1,500 instances and 3,000 runs of an hour each. It needs a full Gurobi licence;
# without one, add `--config backend=cpsat`.
name: paper
seed: 1
machines: [3, 5]
jobs: [20, 30, 40, 50, 100]
groups: [G1, G2, G3, G4, G5]
replications: 30
methods: [milp, local-branching]
time_limit: 3600
threads: 1
backend: gurobi
