# The runner, and the modules of its folder that it imports. The others only plan, count and draw.
CONTEST_MODULES = expand(
    "study/beyond/comparison/{name}.py",
    name=["runner", "annealer", "baselines", "contests", "flow_shop", "generated"],
)


rule contest:
    """One method on one problem, such as the job comparison/ta001/random."""
    input:
        settings=settings_file,
        shops=copy_of("config/flow_shops.csv"),
        kernels=f"{WORK}/kernels/P.compiled",
        code=fingerprint(
            "contest",
            "optimize/**/*.py",
            "testbed/meter.py",
            *CONTEST_MODULES,
            libraries=["pymoo"],
        ),
    output:
        rows=f"{WORK}/{{job}}.csv",
        manifest=f"{WORK}/{{job}}.json",
    log:
        f"{WORK}/{{job}}.log",
    benchmark:
        f"{WORK}/{{job}}.benchmark.tsv"
    wildcard_constraints:
        job="comparison/.+",
    conda:
        "../envs/jobs.yaml"
    resources:
        mem_mb=1000,
        runtime=120,
    params:
        settings=lambda wildcards: json.dumps(asdict(job_of(wildcards))),
    shell:
        "python3 -m rkice.study beyond.comparison.runner.run --settings {params.settings:q}"
        " --shops {input.shops:q} --rows {output.rows:q} --code {input.code:q} 2> {log:q}"


rule comparison:
    """The quality that `minimize` and other methods reach at equal evaluations."""
    input:
        rows=f"{STAGE}/data/comparison.csv",
        manifest=f"{STAGE}/data/comparison.json",
        code=CODE,
    output:
        csv=f"{STAGE}/beyond_comparison.csv",
    log:
        f"{STAGE}/logs/comparison.log",
    localrule: True
    conda:
        "../envs/jobs.yaml"
    shell:
        "python3 -m rkice.study beyond.comparison.gaps.write --rows {input.rows:q}"
        " --csv {output.csv:q} 2> {log:q}"


rule comparison_page:
    """Those gaps as a table and a plot."""
    input:
        gaps=f"{STAGE}/beyond_comparison.csv",
        code=CODE,
    output:
        page=f"{STAGE}/beyond_comparison.md",
        pictures=pictures(f"{STAGE}/beyond_comparison"),
    log:
        f"{STAGE}/logs/comparison_page.log",
    localrule: True
    conda:
        "../envs/jobs.yaml"
    shell:
        "python3 -m rkice.study beyond.comparison.page.write --gaps {input.gaps:q}"
        " --page {output.page:q} --pictures {output.pictures:q} 2> {log:q}"
