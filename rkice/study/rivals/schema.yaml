type: object
additionalProperties: false
required: [optimisers, lengths, blocks, searches, max_evaluations, min_population]
default: {optimisers: [], lengths: [], blocks: [], searches: 1, max_evaluations: 1, min_population: 1}
properties:
  lengths: *lengths
  blocks: *blocks
  searches: *count
  max_evaluations: &positive {type: integer, minimum: 1}
  min_population: *positive
  show: &texts
    type: array
    items: {type: string}
  baseline: {type: string}
  problems:
    type: array
    items:
      type: object
      additionalProperties: false
      required: [name, function, lengths]
      properties:
        name:
          type: string
          format: lower
          pattern: '^[a-z][a-z0-9_-]{0,39}$'
          description: up to 40 letters a-z, digits, "_" and "-", starting with a letter
        function: {type: string}
        lengths: *lengths
        files: *texts
        options: &options
          type: object
          additionalProperties: true
          description: 'keyword arguments, such as {rate: 0.1}'
        optimum:
          additionalProperties: true # so that text which spells a number is one
          anyOf: [{type: number}, {const: unknown}]
          description: a number, or the word unknown
  optimisers:
    type: array
    items:
      type: object
      additionalProperties: false
      required: [name]
      properties:
        name:
          type: string
          pattern: '^[^\s=+@-][^\x00-\x1f]{0,39}$'
          description: a line of up to 40 characters that starts with none of "=+@-"
        function: {type: string}
        options: *options
        files: *texts
        variant: {type: string, format: variant}
        tau: {type: number}
        xi: {type: number}
        max_factor_size: {type: integer}
        labels: {enum: [shuffled, tight]}
        population: *positive
        max_evaluations: *positive
        lengths: *lengths
        blocks: *blocks
        searches: *count
