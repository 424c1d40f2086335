rule overlap:
    """Bayesian factorizations against the best marginal product."""
    input:
        runs=f"{STAGE}/data/overlap.csv",
        manifest=f"{STAGE}/data/overlap.json",
        code=CODE,
    output:
        csv=f"{STAGE}/beyond/overlap.csv",
        page=f"{STAGE}/beyond/overlap.md",
        pictures=pictures(f"{STAGE}/beyond/overlap"),
    log:
        f"{STAGE}/logs/overlap.log",
    localrule: True
    conda:
        "../envs/jobs.yaml"
    shell:
        "python3 -m rkice.study beyond.overlap.page.write --runs {input.runs:q}"
        " --csv {output.csv:q} --page {output.page:q} --pictures {output.pictures:q} 2> {log:q}"
