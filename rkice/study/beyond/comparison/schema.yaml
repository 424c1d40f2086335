type: object
additionalProperties: false
required: [problems, algorithms, evaluations, runs]
properties:
  problems: *names
  algorithms: *names
  evaluations: {type: integer, minimum: 1, maximum: 100000000}
  runs: *runs
