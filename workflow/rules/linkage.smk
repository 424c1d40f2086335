rule linkage_plot:
    """The chance of success with no linkage, learned linkage and the true blocks."""
    input:
        runs=f"{STAGE}/data/linkage.csv",
        manifest=f"{STAGE}/data/linkage.json",
        code=CODE,
    output:
        csv=f"{STAGE}/linkage.csv",
        pictures=pictures(f"{STAGE}/linkage"),
    log:
        f"{STAGE}/logs/linkage_plot.log",
    localrule: True
    conda:
        "../envs/jobs.yaml"
    shell:
        "python3 -m rkice.study linkage.page.write --runs {input.runs:q}"
        " --csv {output.csv:q} --pictures {output.pictures:q} 2> {log:q}"


rule linkage:
    """Target: what learning the linkage buys."""
    input:
        published("linkage"),
