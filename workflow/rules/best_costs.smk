# The testbed's problems whose optimum is unknown. rivals.smk has what the two kinds share.


rule best_cost_cell:
    """One optimiser on one such problem, such as the job best_costs/ice/shop/20."""
    input:
        settings=settings_file,
        sources=f"{WORK}/inputs/sources/{{job}}.json",
        kernels=lambda w: expand(f"{WORK}/kernels/{{model}}.compiled", model=job_of(w).kernels),
        code=RIVAL_CODE,
    output:
        rows=f"{WORK}/{{job}}.csv",
        manifest=f"{WORK}/{{job}}.json",
    log:
        f"{WORK}/{{job}}.log",
    benchmark:
        f"{WORK}/{{job}}.benchmark.tsv"
    wildcard_constraints:
        job="best_costs/.+",
    conda:
        "../envs/jobs.yaml"
    resources:
        mem_mb=1000,
        runtime=120,
    params:
        settings=lambda wildcards: json.dumps(asdict(job_of(wildcards))),
        sources=lambda wildcards: json.dumps(entries.fingerprint(job_of(wildcards), SOURCES)),
    shell:
        "RKICE_TERMINAL=3 python3 -m rkice.study rivals.best_costs.runner.run"
        " --settings {params.settings:q} --sources {params.sources:q} --rows {output.rows:q}"
        " --code {input.code:q} 3>&2 > {log:q} 2>&1"


rule best_costs_page:
    """The best cost against the evaluations, and each optimiser against the baseline."""
    input:
        runs=f"{STAGE}/data/best_costs.csv",
        manifest=f"{STAGE}/data/best_costs.json",
        view=VIEW_FILE,
        style=STYLE,
        code=CODE,
    output:
        csv=f"{STAGE}/best_costs.csv",
        page=f"{STAGE}/best_costs.md",
        tex=f"{STAGE}/best_costs.tex",
        pictures=pictures(f"{STAGE}/best_costs"),
    log:
        f"{STAGE}/logs/best_costs_page.log",
    localrule: True
    conda:
        "../envs/jobs.yaml"
    params:
        view=lambda wildcards: json.dumps(VIEW),
        layout=LAYOUT,
    shell:
        "python3 -m rkice.study rivals.best_costs.page.write --runs {input.runs:q}"
        " --view {params.view:q} --layout {params.layout:q} --csv {output.csv:q}"
        " --page {output.page:q} --tex {output.tex:q} --pictures {output.pictures:q} 2> {log:q}"
