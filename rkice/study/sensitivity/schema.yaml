type: array
items:
  type: object
  additionalProperties: false
  required: [reading, variants, runs]
  properties:
    reading: {type: string}
    variants: *names
    runs: *runs
    test_runs: {type: integer, minimum: 0, maximum: 10000}
    blocks: *blocks
    searches: *count
