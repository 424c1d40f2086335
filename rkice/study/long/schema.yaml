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
        max_generations: {type: integer, minimum: 1}
