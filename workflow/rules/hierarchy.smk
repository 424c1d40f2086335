rule hierarchy:
    """The models on the hierarchical problem, and whether default tables stand out."""
    input:
        runs=f"{STAGE}/data/hierarchy.csv",
        manifest=f"{STAGE}/data/hierarchy.json",
        code=CODE,
    output:
        csv=f"{STAGE}/beyond/hierarchy.csv",
        verdicts=f"{STAGE}/beyond/hierarchy_verdicts.csv",
        page=f"{STAGE}/beyond/hierarchy.md",
        pictures=pictures(f"{STAGE}/beyond/hierarchy"),
    log:
        f"{STAGE}/logs/hierarchy.log",
    localrule: True
    conda:
        "../envs/jobs.yaml"
    shell:
        "python3 -m rkice.study beyond.hierarchy.page.write --runs {input.runs:q}"
        " --csv {output.csv:q} --verdicts {output.verdicts:q} --page {output.page:q}"
        " --pictures {output.pictures:q} 2> {log:q}"
