# From the runs to Fig. 1, Fig. 2 and the verdicts. `stage` says which runs: fresh or stored.


rule summarise:
    """Means and intervals per cell, and the record of each population size tried."""
    input:
        runs=f"{STAGE}/data/runs.csv",
        manifest=f"{STAGE}/data/runs.json",
    output:
        cells=f"{STAGE}/cells.csv",
        sizes=f"{STAGE}/population_sizes.csv",
    log:
        f"{WORK}/logs/{{stage}}/summarise.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        code=STUDY_CODE,
    shell:
        "python3 -m rkice.study summaries.write --runs {input.runs:q} --cells {output.cells:q}"
        " --sizes {output.sizes:q} 2> {log:q}"


rule slopes:
    """Least-squares log-log slopes with 95% intervals."""
    input:
        cells=f"{STAGE}/cells.csv",
    output:
        coefficients=f"{STAGE}/fig1_coefficients.csv",
    log:
        f"{WORK}/logs/{{stage}}/slopes.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        code=STUDY_CODE,
    shell:
        "python3 -m rkice.study slopes.write --cells {input.cells:q}"
        " --coefficients {output.coefficients:q} 2> {log:q}"


rule fig1:
    """Fig. 1, and the like plots for population size and time."""
    input:
        cells=f"{STAGE}/cells.csv",
        coefficients=f"{STAGE}/fig1_coefficients.csv",
    output:
        population=multiext(f"{STAGE}/fig1_population", ".pdf", ".png"),
        evaluations=multiext(f"{STAGE}/fig1", ".pdf", ".png"),
        seconds=multiext(f"{STAGE}/fig1_time", ".pdf", ".png"),
    log:
        f"{WORK}/logs/{{stage}}/fig1.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        code=STUDY_CODE,
    shell:
        "python3 -m rkice.study figure1.draw --cells {input.cells:q}"
        " --coefficients {input.coefficients:q} --population {output.population:q}"
        " --evaluations {output.evaluations:q} --seconds {output.seconds:q} 2> {log:q}"


rule fig2:
    """Fig. 2 in the paper's layout."""
    input:
        cells=f"{STAGE}/cells.csv",
    output:
        csv=f"{STAGE}/fig2.csv",
        page=f"{STAGE}/fig2.md",
        tex=f"{STAGE}/fig2.tex",
        png=f"{STAGE}/fig2.png",
    log:
        f"{WORK}/logs/{{stage}}/fig2.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        code=STUDY_CODE,
    shell:
        "python3 -m rkice.study figure2.write --cells {input.cells:q} --csv {output.csv:q}"
        " --page {output.page:q} --tex {output.tex:q} --png {output.png:q} 2> {log:q}"


rule agreement:
    """Our Fig. 2 beside the published one, cell by cell."""
    input:
        cells=f"{STAGE}/cells.csv",
        published=PUBLISHED,
    output:
        csv=f"{STAGE}/fig2_comparison.csv",
        page=f"{STAGE}/fig2_comparison.md",
        png=f"{STAGE}/fig2_comparison.png",
    log:
        f"{WORK}/logs/{{stage}}/agreement.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        code=STUDY_CODE,
    shell:
        "python3 -m rkice.study agreement.write --cells {input.cells:q}"
        " --published {input.published:q} --csv {output.csv:q} --page {output.page:q}"
        " --png {output.png:q} 2> {log:q}"


rule inference:
    """The generations and run counts that the published table implies."""
    input:
        published=PUBLISHED,
    output:
        csv=f"{STAGE}/fig2_inference.csv",
        page=f"{STAGE}/fig2_inference.md",
    log:
        f"{WORK}/logs/{{stage}}/inference.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        code=STUDY_CODE,
    shell:
        "python3 -m rkice.study inference.write --published {input.published:q}"
        " --csv {output.csv:q} --page {output.page:q} 2> {log:q}"


rule claims:
    """A verdict on each of the paper's claims."""
    input:
        cells=f"{STAGE}/cells.csv",
        comparison=f"{STAGE}/fig2_comparison.csv",
    output:
        csv=f"{STAGE}/claims.csv",
        page=f"{STAGE}/claims.md",
    log:
        f"{WORK}/logs/{{stage}}/claims.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        code=STUDY_CODE,
    shell:
        "python3 -m rkice.study verdicts.write --cells {input.cells:q}"
        " --comparison {input.comparison:q} --csv {output.csv:q} --page {output.page:q}"
        " 2> {log:q}"
