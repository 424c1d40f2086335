# The rules that run ICE, and the one that joins their rows.


rule compile:
    """Compile the fast ICE for one model, so that parallel jobs need not."""
    input:
        code=fingerprint("core"),
    output:
        marker=touch(f"{WORK}/kernels/{{model}}.compiled"),
    log:
        f"{WORK}/kernels/{{model}}.log",
    priority: 10**9
    conda:
        "../envs/jobs.yaml"
    resources:
        mem_mb=1000,
        runtime=15,
    shell:
        "python3 -m rkice.study experiment.cells.compile_kernels --model {wildcards.model:q} 2> {log:q}"


rule cell:
    """One variant on one problem of one length, such as cells/overlapping/3/P-SW-AIC-0.1."""
    input:
        settings=settings_file,
        # The first letter of a variant names its kernels: P and PDT share theirs.
        kernels=lambda wildcards: f"{WORK}/kernels/{job_of(wildcards).variant[0]}.compiled",
        code=fingerprint("cell", "**/experiment/cells.py", "**/sizing.py", "population_sizes.py"),
    output:
        rows=f"{WORK}/{{job}}.csv",
        manifest=f"{WORK}/{{job}}.json",
    log:
        f"{WORK}/{{job}}.log",
    benchmark:
        f"{WORK}/{{job}}.benchmark.tsv"
    wildcard_constraints:
        job=f"({'|'.join(CELL_SERIES)})/.+",
    priority: lambda wildcards: scheduling.priority(job_of(wildcards))
    group:
        lambda wildcards: None if scheduling.is_long(job_of(wildcards)) else "short"
    conda:
        "../envs/jobs.yaml"
    threads: cell_threads
    resources:
        mem_mb=lambda wildcards, threads: scheduling.megabytes(job_of(wildcards), threads),
        runtime=lambda wildcards: scheduling.minutes(job_of(wildcards)),
    params:
        # Not read from the file, which a dry run with another config may rewrite meanwhile.
        settings=lambda wildcards: json.dumps(asdict(job_of(wildcards))),
    shell:
        "python3 -m rkice.study experiment.cells.run --settings {params.settings:q}"
        " --threads {threads} --rows {output.rows:q} --code {input.code:q} 2> {log:q}"


rule collect:
    """Join the rows of a study's jobs, and of any reused cells, into one data set."""
    input:
        parts=expand(f"{WORK}/{{job}}.csv", job=planned),
        manifests=expand(f"{WORK}/{{job}}.json", job=planned),
        committed=COMMITTED if SETTINGS["reuse"] else [],
        config=CONFIG,
        code=CODE,
    output:
        rows=f"{WORK}/build/data/{{data}}.csv",
        manifest=f"{WORK}/build/data/{{data}}.json",
    log:
        f"{WORK}/build/logs/collect_{{data}}.log",
    localrule: True
    conda:
        "../envs/jobs.yaml"
    params:
        config=lambda wildcards: json.dumps(SETTINGS),
    shell:
        "python3 -m rkice.study pipeline.collecting.collect --config {params.config:q}"
        " --data {wildcards.data} --parts {input.parts:q} --rows {output.rows:q} 2> {log:q}"
