type: object
additionalProperties: false
default: {}
properties:
  tables: &why_question
    type: object
    additionalProperties: false
    required: [blocks, populations, runs]
    properties:
      blocks: *count
      populations: {type: array, items: {type: integer}}
      runs: *runs
  aic: *why_question
  rescaling: *why_question
  supply: *why_question
