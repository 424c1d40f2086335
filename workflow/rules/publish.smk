# From the working files to the figures folder. Snakemake deletes a job's outputs before it starts
# and when it fails, so no job that can fail has a file of that folder as its output.

for target in TARGETS:

    rule:
        """Check that a study's runs are the planned ones, and copy its files as one set."""
        name:
            f"publish_{target}"
        input:
            sources=built_for(target),
            config=CONFIG,
            code=CODE,
        output:
            marker=published(target),
        log:
            f"{WORK}/build/logs/publish_{target}.log",
        localrule: True
        conda:
            "../envs/jobs.yaml"
        resources:
            index_page=1,
        params:
            config=lambda wildcards: json.dumps(SETTINGS),
            target=target,
            build=prefixed(f"{WORK}/build"),
            figures=prefixed(FIGURES),
        shell:
            "python3 -m rkice.study pipeline.publishing.publish --config {params.config:q}"
            " --target {params.target} --build {params.build:q} --figures {params.figures:q}"
            " --marker {output.marker:q} 2> {log:q}"


rule prepare_figure:
    """Make a whole copy of one file of the figures folder, ready to be renamed into place."""
    input:
        source=lambda w: source_of(w.file),
        target=lambda w: [] if can_redraw(w.file) else published(OWNERS[w.file].target),
        # git sets the dates in that folder, so the content decides whether a file is out of date.
        now=lambda w: ancient(NOW) if equals_its_source(w.file) else NOW,
    output:
        whole=f"{FIGURES}/.next/{{file}}",
    log:
        f"{WORK}/redraw/logs/prepare/{{file}}.log",
    localrule: True
    conda:
        "../envs/jobs.yaml"
    params:
        figures=prefixed(FIGURES),
    shell:
        "python3 -m rkice.study pipeline.publishing.prepare --name {wildcards.file:q} --source"
        " {input.source:q} --figures {params.figures:q} --whole {output.whole:q} 2> {log:q}"


rule figure:
    """Target: a file of the figures folder by its path. A rename needs no room on the disk."""
    input:
        whole=f"{FIGURES}/.next/{{file}}",
    output:
        file=f"{FIGURES}/{{file}}",
    log:
        f"{WORK}/redraw/logs/figure/{{file}}.log",
    localrule: True
    conda:
        "../envs/jobs.yaml"
    shell:
        "mv {input.whole:q} {output.file:q} 2> {log:q}"
