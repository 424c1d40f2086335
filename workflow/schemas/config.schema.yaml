# config/README.md explains each key.
type: object
additionalProperties: false
required: [name, studies, seed, runs, variants, lengths, length_limits, blocks, min_population,
  max_population, max_generations, sensitivity, adaptive, comparison]
properties:
  name:
    type: string
    pattern: '^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$'
    description: up to 64 letters a-z, digits and "_.-", starting with a letter or digit
  studies:
    type: array
    minItems: 1
    items: {enum: [replication, long, sensitivity, beyond]}
  seed: {type: integer, minimum: 0, maximum: 4294967295}
  runs: &runs {type: integer, minimum: 1, maximum: 10000}
  reading: {type: string, default: default}
  tau: {type: number, default: 0.3}
  xi: {type: number, default: 0.3}
  max_factor_size: {type: integer, default: 7}
  block_size:
    type: object
    description: 'a size for each problem, such as {decomposable: 6}'
    default: {}
    additionalProperties: {type: integer}
  scaling_problem: {type: string, default: decomposable}
  variants: &variants
    type: array
    minItems: 1
    items: {type: string, format: variant}
  lengths: &lengths
    type: array
    items: {type: integer}
  length_limits: &limits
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
  searches: {type: integer, minimum: 1, maximum: 1000, default: 1}
  extra_searches:
    type: array
    default: []
    items:
      type: object
      additionalProperties: false
      required: [lengths, factor]
      properties:
        variants: *names
        lengths: *lengths
        factor: &count {type: integer, minimum: 1, maximum: 1000}
  long:
    type: object
    additionalProperties: false
    default: {lengths: [], length_limits: [], searches: 1, past_the_limits: []}
    required: [lengths, length_limits, searches]
    properties:
      lengths: *lengths
      length_limits: *limits
      searches: *count
      past_the_limits:
        type: array
        default: []
        items:
          type: object
          additionalProperties: false
          required: [variants, lengths]
          properties:
            variants: *names
            lengths: *lengths
            min_population: {type: integer}
  default_reading:
    type: object
    additionalProperties: false
    default: {searches: 1}
    required: [searches]
    properties:
      searches: *count
  blocks: &blocks
    type: array
    items: {type: integer, minimum: 1}
  further_runs: &more_runs
    type: array
    default: []
    items:
      type: object
      additionalProperties: false
      required: [blocks, runs]
      properties:
        variants: *names
        blocks: *blocks
        runs: *runs
  prediction_runs: *more_runs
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
        test_runs: {type: integer, minimum: 0, maximum: 10000}
  adaptive:
    type: object
    additionalProperties: false
    required: [variants, lengths, blocks, searches]
    properties:
      variants: *variants
      lengths: *lengths
      blocks: *blocks
      searches: *count
      max_generations: {type: integer, minimum: 1}
  comparison:
    type: object
    additionalProperties: false
    required: [problems, algorithms, evaluations, runs]
    properties:
      problems: *names
      algorithms: *names
      evaluations: {type: integer, minimum: 1, maximum: 100000000}
      runs: *runs
  overlap:
    type: array
    minItems: 1
    default:
      - {problem: overlapping, blocks: [3], variants: [P-SW-AIC-0.5, B-J-AIC-0.0], searches: 2}
    items:
      type: object
      additionalProperties: false
      required: [problem, blocks, variants, searches]
      properties:
        problem: {enum: [overlapping, decomposable]}
        blocks: *blocks
        variants: *variants
        searches: *count
        runs: *runs
        min_population: {type: integer}
        max_population: {type: integer}
        max_generations: {type: integer, minimum: 1}
  hierarchy:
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
