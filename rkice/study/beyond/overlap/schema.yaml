type: array
minItems: 1
default:
  - {problem: overlapping, blocks: [3], variants: [P-SW-AIC-0.5, B-J-AIC-0.0], searches: 2}
items:
  type: object
  additionalProperties: false
  required: [problem, blocks, variants, searches]
  properties:
    problem: {type: string}
    blocks: *blocks
    variants: *variants
    searches: *count
    runs: *runs
    min_population: {type: integer}
    max_population: {type: integer}
    max_generations: {type: integer, minimum: 1}
