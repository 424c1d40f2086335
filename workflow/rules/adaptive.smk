rule adaptive:
    """Adaptive rescaling against the best fixed probability."""
    input:
        runs=f"{STAGE}/data/adaptive.csv",
        manifest=f"{STAGE}/data/adaptive.json",
        code=CODE,
    output:
        csv=f"{STAGE}/beyond_adaptive.csv",
        page=f"{STAGE}/beyond_adaptive.md",
        pictures=pictures(f"{STAGE}/beyond_adaptive"),
    log:
        f"{STAGE}/logs/adaptive.log",
    localrule: True
    conda:
        "../envs/jobs.yaml"
    shell:
        "python3 -m rkice.study beyond.adaptive.page.write --runs {input.runs:q}"
        " --csv {output.csv:q} --page {output.page:q} --pictures {output.pictures:q} 2> {log:q}"
