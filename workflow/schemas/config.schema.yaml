# config/README.md explains each key.
type: object
additionalProperties: false
required: [name, studies, seed, runs, variants, lengths, length_limits, blocks, min_population,
  max_population, max_generations, sensitivity, adaptive, comparison]
properties:
  name: {type: string, pattern: '^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$'}
  studies:
    type: array
    minItems: 1
    items: {enum: [replication, sensitivity, beyond]}
  seed: {type: integer, minimum: 0, maximum: 4294967295}
  runs: &runs {type: integer, minimum: 1, maximum: 10000}
  variants: &variants
    type: array
    minItems: 1
    items: {type: string, format: variant}
  lengths: &lengths
    type: array
    items: {type: integer, minimum: 5, multipleOf: 5}
  length_limits:
    type: array
    items:
      type: object
      additionalProperties: false
      required: [variants, max_length]
      properties:
        variants: &names
          type: array
          minItems: 1
          items: {type: string}
        max_length: {type: integer, minimum: 0}
  blocks: &blocks
    type: array
    items: {type: integer, minimum: 1}
  min_population: {type: integer}
  max_population: {type: integer}
  max_generations: {type: integer, minimum: 1}
  sensitivity:
    type: array
    items:
      type: object
      additionalProperties: false
      required: [reading, variants, runs]
      properties:
        reading: {type: string}
        variants: *names
        runs: *runs
  adaptive:
    type: object
    additionalProperties: false
    required: [variants, lengths, blocks, searches]
    properties:
      variants: *variants
      lengths: *lengths
      blocks: *blocks
      searches: {type: integer, minimum: 1, maximum: 1000}
  comparison:
    type: object
    additionalProperties: false
    required: [problems, algorithms, evaluations, runs]
    properties:
      problems: *names
      algorithms: *names
      evaluations: {type: integer, minimum: 1, maximum: 100000000}
      runs: *runs
