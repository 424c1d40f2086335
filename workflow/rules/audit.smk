# Work from the stored data, without repeating the experiment.


rule fetch:
    """Copy a stored data set to where the `redraw` stage reads it."""
    output:
        rows=f"{WORK}/redraw/data/{{data}}.csv",
        manifest=f"{WORK}/redraw/data/{{data}}.json",
    log:
        f"{WORK}/logs/redraw/fetch_{{data}}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        # As inputs, these files would tie this rule to the experiment that publishes them.
        stored=multiext(f"{FIGURES}/data/{{data}}", ".csv", ".json"),
        digest=stored_digest,
    shell:
        "python3 -m rkice.study files.copy_set --sources {params.stored:q}"
        " --targets {output:q} 2> {log:q}"


rule redraw:
    """Target: rebuild every figure and table from the stored data."""
    input:
        files=REDRAWN,
    log:
        f"{WORK}/logs/redraw/redraw.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        targets=REDRAW_TARGETS,
    shell:
        "python3 -m rkice.study files.copy_set --sources {input.files:q}"
        " --targets {params.targets:q} 2> {log:q}"


rule verify:
    """Target: rerun a sample of the stored runs, and check the stored tables against them all."""
    input:
        tables=[file for file in REDRAWN if file.endswith((".csv", ".md", ".tex"))],
    log:
        f"{WORK}/logs/redraw/verify.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 4
    resources:
        mem_mb=1000,
    params:
        data=STORED_RUNS,
        folder=FIGURES,
    shell:
        "python3 -m rkice.study verification.verify --data {params.data:q} --rebuilt {input.tables:q}"
        " --folder {params.folder:q} --threads {threads} 2>&1 | tee {log:q}"


rule notebook:
    """Execute the walk-through from one run to a Fig. 2 cell and a slope."""
    input:
        notebook=os.path.relpath(ROOT / "workflow/notebooks/walkthrough.ipynb"),
        runs=f"{WORK}/build/data/runs.csv",
        cells=f"{WORK}/build/cells.csv",
        coefficients=f"{WORK}/build/fig1_coefficients.csv",
    output:
        html=f"{WORK}/walkthrough.html",
    log:
        f"{WORK}/logs/build/notebook.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        'RKICE_FIGURES="$PWD"/$(dirname {input.cells:q}) python3 -m nbconvert --execute --to html'
        " --stdout {input.notebook:q} > {output.html:q} 2> {log:q}"
