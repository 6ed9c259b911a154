name: plant
instances:
  - {path: orders.csv, setups: changeovers.csv, machines: lines.csv, group: week}
  - {path: orders.csv, setups: changeovers.csv, machines: 3, name: three lines}
  - instance.json
methods: [lepst, milp]
time_limit: 20
