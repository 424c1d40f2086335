# From the runs to Fig. 1, Fig. 2 and the verdicts. `stage` says which runs: fresh or stored.


rule summarise:
    """The one pass over the runs: means per search, the sizes tried, and Fig. 2's cells compared."""
    input:
        runs=f"{STAGE}/data/runs.csv",
        manifest=f"{STAGE}/data/runs.json",
        published=copy_of("config/fig2_published.csv"),
        code=CODE,
    output:
        cells=f"{STAGE}/cells.csv",
        sizes=f"{STAGE}/population_sizes.csv",
        comparison=f"{STAGE}/fig2_comparison.csv",
    log:
        f"{STAGE}/logs/summarise.log",
    localrule: True
    conda:
        "../envs/jobs.yaml"
    shell:
        "python3 -m rkice.study analysis.agreement.write --runs {input.runs:q}"
        " --published {input.published:q} --cells {output.cells:q} --sizes {output.sizes:q}"
        " --comparison {output.comparison:q} 2> {log:q}"


rule draw_fig1:
    """Fig. 1 and its log-log slopes, and the like plots for population size and time."""
    input:
        cells=f"{STAGE}/cells.csv",
        style=STYLE,
        code=CODE,
    output:
        points=f"{STAGE}/fig1_points.csv",
        coefficients=f"{STAGE}/fig1_coefficients.csv",
        page=f"{STAGE}/fig1_coefficients.md",
        evaluations=pictures(f"{STAGE}/fig1"),
        population=pictures(f"{STAGE}/fig1_population"),
        seconds=pictures(f"{STAGE}/fig1_time"),
        slopes=pictures(f"{STAGE}/fig1_slopes"),
    log:
        f"{STAGE}/logs/fig1.log",
    localrule: True
    conda:
        "../envs/jobs.yaml"
    params:
        layout=LAYOUT,
    shell:
        "python3 -m rkice.study report.fig1.write --cells {input.cells:q} --layout {params.layout:q}"
        " --points {output.points:q} --coefficients {output.coefficients:q} --page {output.page:q}"
        " --evaluations {output.evaluations:q} --population {output.population:q}"
        " --seconds {output.seconds:q} --slopes {output.slopes:q} 2> {log:q}"


rule draw_fig2:
    """Fig. 2 in the paper's layout."""
    input:
        cells=f"{STAGE}/cells.csv",
        style=STYLE,
        code=CODE,
    output:
        csv=f"{STAGE}/fig2.csv",
        page=f"{STAGE}/fig2.md",
        tex=f"{STAGE}/fig2.tex",
        pictures=pictures(f"{STAGE}/fig2"),
    log:
        f"{STAGE}/logs/fig2.log",
    localrule: True
    conda:
        "../envs/jobs.yaml"
    params:
        layout=LAYOUT,
    shell:
        "python3 -m rkice.study report.fig2.write --cells {input.cells:q} --layout {params.layout:q}"
        " --csv {output.csv:q} --page {output.page:q} --tex {output.tex:q}"
        " --pictures {output.pictures:q} 2> {log:q}"


rule draw_fig2_beside:
    """Fig. 2 and the published values in one table."""
    input:
        cells=f"{STAGE}/cells.csv",
        comparison=f"{STAGE}/fig2_comparison.csv",
        style=STYLE,
        code=CODE,
    output:
        page=f"{STAGE}/fig2_beside.md",
        tex=f"{STAGE}/fig2_beside.tex",
        pictures=pictures(f"{STAGE}/fig2_beside"),
    log:
        f"{STAGE}/logs/fig2_beside.log",
    localrule: True
    conda:
        "../envs/jobs.yaml"
    params:
        layout=LAYOUT,
    shell:
        "python3 -m rkice.study report.fig2_beside.write --cells {input.cells:q}"
        " --comparison {input.comparison:q} --layout {params.layout:q} --page {output.page:q}"
        " --tex {output.tex:q} --pictures {output.pictures:q} 2> {log:q}"


rule agreement:
    """How far our Fig. 2 agrees with the published one, and what that implies by itself."""
    input:
        cells=f"{STAGE}/cells.csv",
        comparison=f"{STAGE}/fig2_comparison.csv",
        published=copy_of("config/fig2_published.csv"),
        style=STYLE,
        code=CODE,
    output:
        pooled=f"{STAGE}/fig2_pooled.csv",
        sizes=f"{STAGE}/fig2_sizes.csv",
        implied=multiext(f"{STAGE}/fig2_inference", ".csv", ".md"),
        page=f"{STAGE}/fig2_comparison.md",
        pictures=pictures(f"{STAGE}/fig2_comparison"),
    log:
        f"{STAGE}/logs/agreement.log",
    localrule: True
    conda:
        "../envs/jobs.yaml"
    params:
        layout=LAYOUT,
    shell:
        "python3 -m rkice.study report.fig2_comparison.write --cells {input.cells:q}"
        " --layout {params.layout:q}"
        " --comparison {input.comparison:q} --published {input.published:q}"
        " --pooled {output.pooled:q} --sizes {output.sizes:q} --implied {output.implied:q}"
        " --page {output.page:q} --pictures {output.pictures:q} 2> {log:q}"


rule claims:
    """A verdict on each of the paper's claims, and its test under other analyses."""
    input:
        cells=f"{STAGE}/cells.csv",
        comparison=f"{STAGE}/fig2_comparison.csv",
        code=CODE,
    output:
        csv=f"{STAGE}/claims.csv",
        page=f"{STAGE}/claims.md",
        analyses=f"{STAGE}/robustness.csv",
        pictures=pictures(f"{STAGE}/robustness"),
    log:
        f"{STAGE}/logs/claims.log",
    localrule: True
    conda:
        "../envs/jobs.yaml"
    shell:
        "python3 -m rkice.study report.claims.write --cells {input.cells:q}"
        " --comparison {input.comparison:q} --csv {output.csv:q} --page {output.page:q}"
        " --analyses {output.analyses:q} --pictures {output.pictures:q} 2> {log:q}"


SINGLE_FIGURES = {
    "fig1": [*pictures("fig1"), "fig1_coefficients.md", "fig1_coefficients.csv", "fig1_points.csv"],
    "fig2": [
        *pictures("fig2"),
        *multiext("fig2", ".md", ".tex", ".csv"),
        *pictures("fig2_beside"),
        *multiext("fig2_beside", ".md", ".tex"),
    ],
}

for figure, files in SINGLE_FIGURES.items():
    NAMED_AT_THE_END[figure] = [f"{FIGURES}/{file}" for file in files]

    rule:
        """Target: what `redraw` does, for this figure alone."""
        name:
            figure
        input:
            sources=redrawn(files),
        log:
            f"{WORK}/redraw/logs/publish_{figure}.log",
        localrule: True
        conda:
            "../envs/jobs.yaml"
        resources:
            index_page=1,
        params:
            stage=prefixed(f"{WORK}/redraw"),
            figures=prefixed(FIGURES),
        shell:
            "python3 -m rkice.study pipeline.publishing.redraw --sources {input.sources:q}"
            " --stage {params.stage:q} --figures {params.figures:q} 2> {log:q}"
