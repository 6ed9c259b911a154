# The public instances of Vallada and Ruiz (2011), against their best known values. They are not part of pmsched:
# docs/benchmarks.md says where they come from, and what to put into data/vallada-ruiz/.
name: vallada-ruiz
instances:
  - data/vallada-ruiz/I_*.txt
best_known: data/vallada-ruiz/reference.csv
methods: [lepst, hybrid]
repeats: 5
time_limit: {12: 10, 250: 30}
