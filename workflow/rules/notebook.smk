rule notebook:
    """Target: execute the walk-through on the stored runs. Only if there are none are they made."""
    input:
        notebook=copy_of("workflow/notebooks/walkthrough.ipynb"),
        runs=(
            f"{WORK}/inputs/stored/runs.json"
            if prefixed(f"{FIGURES}/data/runs.csv").exists()
            else published("replication")
        ),
        code=CODE,
    output:
        html=f"{WORK}/walkthrough.html",
    log:
        f"{WORK}/build/logs/notebook.log",
    localrule: True
    conda:
        "../envs/jobs.yaml"
    params:
        figures=prefixed(FIGURES),
    shell:
        "python3 -m rkice.study report.notebook.execute --notebook {input.notebook:q}"
        " --figures {params.figures:q} --html {output.html:q} 2> {log:q}"


NAMED_AT_THE_END["notebook"] = [f"{WORK}/walkthrough.html"]
