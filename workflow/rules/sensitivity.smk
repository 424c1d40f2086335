rule readings:
    """How well each reading of the paper matches the published cells."""
    input:
        runs=f"{STAGE}/data/sensitivity.csv",
        manifest=f"{STAGE}/data/sensitivity.json",
        published=copy_of("config/fig2_published.csv"),
        code=CODE,
    output:
        cells=f"{STAGE}/sensitivity.csv",
        scores=f"{STAGE}/sensitivity_scores.csv",
        sizes=f"{STAGE}/sensitivity_sizes.csv",
        page=f"{STAGE}/sensitivity.md",
    log:
        f"{STAGE}/logs/readings.log",
    localrule: True
    conda:
        "../envs/jobs.yaml"
    shell:
        "python3 -m rkice.study sensitivity.page.write --runs {input.runs:q}"
        " --published {input.published:q} --cells {output.cells:q} --scores {output.scores:q}"
        " --sizes {output.sizes:q} --page {output.page:q} 2> {log:q}"


rule sensitivity:
    """Target: measure the readings of the paper's open points."""
    input:
        published("sensitivity"),
