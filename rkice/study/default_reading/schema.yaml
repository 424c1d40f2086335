type: object
additionalProperties: false
default: {searches: 1}
required: [searches]
properties:
  searches: *count
