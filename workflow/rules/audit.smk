# Work from the stored data, without repeating the experiment.


rule fetch:
    """Copy a stored data set, or a selection of the committed runs, to the `redraw` stage."""
    input:
        # Not the files themselves, since a checkout's dates say nothing of its content.
        digests=f"{WORK}/inputs/stored/{{data}}.json",
        selection=lambda wildcards: [COMMITTED, CONFIG] if redraws_a_selection() else [],
    output:
        rows=f"{WORK}/redraw/data/{{data}}.csv",
        manifest=f"{WORK}/redraw/data/{{data}}.json",
    log:
        f"{WORK}/redraw/logs/fetch_{{data}}.log",
    localrule: True
    conda:
        "../envs/jobs.yaml"
    params:
        config=lambda wildcards: json.dumps(SETTINGS),
        figures=prefixed(FIGURES),
    shell:
        "python3 -m rkice.study pipeline.publishing.fetch --config {params.config:q}"
        " --figures {params.figures:q} --rows {output.rows:q} 2> {log:q}"


rule redraw:
    """Target: rebuild every figure and table from the stored runs, or from a selection."""
    input:
        sources=expand(f"{WORK}/redraw/{{file}}", file=results_to_redraw),
        shown_by_report=stored_exhibits(),
    log:
        f"{WORK}/redraw/logs/redraw.log",
    localrule: True
    conda:
        "../envs/jobs.yaml"
    params:
        stage=prefixed(f"{WORK}/redraw"),
        figures=prefixed(FIGURES),
    shell:
        "python3 -m rkice.study pipeline.publishing.redraw --sources {input.sources:q}"
        " --stage {params.stage:q} --figures {params.figures:q} 2> {log:q}"


rule verify:
    """Target: rerun a sample of each data set, and check the stored tables against all the runs."""
    input:
        rebuilt=expand(f"{WORK}/redraw/{{file}}", file=stored_results),
    log:
        f"{WORK}/redraw/logs/verify.log",
    localrule: True
    conda:
        "../envs/jobs.yaml"
    threads: 4
    resources:
        mem_mb=1000,
    params:
        # As inputs, these would be drawn again before they were checked.
        stored=lambda w: [prefixed(f"{FIGURES}/{file}") for file in stored_results(w)],
        data=lambda w: [prefixed(f"{FIGURES}/{study.data_files[0]}") for study in stored_studies()],
    shell:
        "python3 -m rkice.study verification.verify --rebuilt {input.rebuilt:q}"
        " --stored {params.stored:q} --data {params.data:q} --threads {threads} 2> {log:q}"
