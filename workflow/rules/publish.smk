# From the working files to the figures folder.

for target, files in TARGETS.items():

    rule:
        """Copy a finished study to the figures folder, as one set."""
        name:
            f"publish_{target}"
        input:
            sources=within(f"{WORK}/build", files),
            lost=lambda wildcards, target=target: lost_copies(target),
            captions=lambda wildcards: tracked("captions.json", publishing.captions()),
            code=fingerprint("pipeline.publishing"),
        output:
            # Never committed, so on a fresh clone the figures do not pass for up to date.
            tally=published(target),
        log:
            f"{WORK}/build/logs/publish_{target}.log",
        localrule: True
        conda:
            "../envs/jobs.yaml"
        resources:
            index_page=1,
        params:
            # Written, but no outputs, or Snakemake's clean-up would delete the committed runs.
            copies=[on_disk(file) for file in within(FIGURES, files)],
            index_page=on_disk(f"{FIGURES}/README.md"),
        shell:
            "python3 -m rkice.study pipeline.publishing.publish_runs --sources {input.sources:q}"
            " --targets {params.copies:q} --index {params.index_page:q} --tally {output.tally:q}"
            " 2> {log:q}"


rule figure:
    """Target: a file of the figures folder by its path, drawn from the stored runs."""
    input:
        unpack(figure_source),
    output:
        file=f"{FIGURES}/{{file}}",
    log:
        f"{WORK}/redraw/logs/figure/{{file}}.log",
    wildcard_constraints:
        file="|".join(offered_files()),
    localrule: True
    conda:
        "../envs/jobs.yaml"
    shell:
        "cp {input.source:q} {output.file:q} 2> {log:q}"
