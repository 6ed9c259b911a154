# Do the paper's findings hold at a small budget? 300 runs that take about two hours on two cores.
# Published in results/published/replication/.
name: replication
seed: 1
machines: [3, 5]
jobs: [20, 30, 40, 50, 100]
groups: [G1, G3, G5]
replications: 5
methods: [milp, local-branching]
time_limit: {20: 18, 30: 28, 40: 38, 50: 48, 100: 96}
threads: 1
backend: cpsat
