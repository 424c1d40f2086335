type: object
additionalProperties: false
required: [variants, lengths, blocks, searches]
properties:
  variants: *variants
  lengths: *lengths
  blocks: *blocks
  searches: *count
  max_generations: {type: integer, minimum: 1}
