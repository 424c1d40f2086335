# config/README.md explains each key. A study's section is added from the schema.yaml in its folder,
# which may use the anchors of this file.
type: object
additionalProperties: false
required: [name, studies, seed, runs, variants, lengths, length_limits, blocks, min_population,
  max_population, max_generations]
properties:
  name:
    type: string
    pattern: '^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$'
    description: up to 64 letters a-z, digits and "_.-", starting with a letter or digit
  studies:
    type: array
    minItems: 1
    items: {} # the studies' targets
  seed: {type: integer, minimum: 0, maximum: 4294967295}
  reuse: {type: boolean, default: false}
  runs: &runs {type: integer, minimum: 1, maximum: 10000}
  reading: {type: string, format: lower, default: default}
  tau: {type: number, default: 0.3}
  xi: {type: number, default: 0.3}
  max_factor_size: {type: integer, default: 7}
  block_size:
    type: object
    description: 'a size for each problem, such as {decomposable: 6}'
    default: {}
    additionalProperties: {type: integer}
  scaling_problem: {type: string, format: lower, default: decomposable}
  variants: &variants
    type: array
    minItems: 1
    items: {type: string, format: variant}
  extra_variants: {type: array, items: {type: string, format: variant}}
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
          items: {type: string, format: pattern}
        max_length: {type: integer, minimum: 0}
  past_the_limits: &probes
    type: array
    default: []
    items:
      type: object
      additionalProperties: false
      required: [variants, lengths]
      properties:
        variants: *names
        lengths: *lengths
        runs: *runs
        max_generations: {type: integer, minimum: 1}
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
  blocks: &blocks
    type: array
    items: {type: integer, minimum: 1}
  fig2_searches:
    type: array
    default: []
    items:
      type: object
      additionalProperties: false
      required: [blocks, searches]
      properties:
        variants: *names
        blocks: *blocks
        searches: *count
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
  min_population: {type: integer, minimum: 1}
  max_population: {type: integer, minimum: 1}
  max_generations: &generations {type: integer, minimum: 1}
  style:
    type: object
    additionalProperties: false
    default: {font_size: 9, formats: [png, pdf], notes: true}
    properties:
      width: {type: number, minimum: 2.5, maximum: 20}
      font_size: {type: number, minimum: 5, maximum: 24, default: 9}
      formats:
        type: array
        minItems: 1
        default: [png, pdf]
        items: {enum: [png, pdf, svg]}
      notes: {type: boolean, default: true}
  sensitivity_max_generations: *generations
