type: object
additionalProperties: false
default: {lengths: [], length_limits: [], searches: 1, past_the_limits: []}
required: [lengths, length_limits, searches]
properties:
  lengths: *lengths
  length_limits: *limits
  searches: *count
  past_the_limits: *probes
