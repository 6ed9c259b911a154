name: dated
instances: [plant.json]
methods: ["mine:solve"]
objective: [tardiness, setup]
time_limit: 10
