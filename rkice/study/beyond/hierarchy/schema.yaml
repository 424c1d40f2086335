type: array
minItems: 1
default:
  - {blocks: [9], variants: [P-SWT-BIC-0.0, PDT-SWT-BIC-0.0], searches: 2}
items:
  type: object
  additionalProperties: false
  required: [blocks, variants, searches]
  properties:
    blocks: *blocks
    variants: *variants
    searches: *count
    runs: *runs
    min_population: {type: integer}
    max_population: {type: integer}
    max_generations: {type: integer, minimum: 1}
