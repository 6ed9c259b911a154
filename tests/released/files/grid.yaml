format: 1
name: grid
seed: 3
machines: [2]
jobs: [5]
groups: [{name: heavy, low: 0.5, high: 1.5}]
replications: 2
methods: [lepst, milp, {name: lb, method: local-branching, k: 4, backend: highs, revision: a}]
time_limit: {4: 1, 10: 20}
confidence: 0.9
plot_style: grayscale
