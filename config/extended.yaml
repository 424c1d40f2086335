# Longer problems, for a large machine or a cluster: snakemake --configfile config/extended.yaml
name: extended
lengths: [10, 15, 20, 25, 30, 35, 40, 50, 75, 100, 150, 200]
length_limits:
  - {variants: ["*-0.5", "*-0.3"], max_length: 50}
  - {variants: ["N-*", "PDT-*", "*-0.1"], max_length: 100}
