rule why_page:
    """Test the suspected cause of each failure. The traces come from stored runs, made again."""
    input:
        runs=f"{STAGE}/data/why.csv",
        manifest=f"{STAGE}/data/why.json",
        code=CODE,
    output:
        md=f"{STAGE}/why.md",
        csv=f"{STAGE}/why.csv",
        traces=f"{STAGE}/why_traces.csv",
        pictures=pictures(f"{STAGE}/why"),
    log:
        f"{STAGE}/logs/why_page.log",
    localrule: True
    conda:
        "../envs/jobs.yaml"
    shell:
        "python3 -m rkice.study why.page.write --runs {input.runs:q} --md {output.md:q}"
        " --csv {output.csv:q} --traces {output.traces:q} --pictures {output.pictures:q} 2> {log:q}"


rule why:
    """Target: why ICE fails where it fails. Its page shows the picture of `linkage` too."""
    input:
        published("why"),
        published("linkage"),
