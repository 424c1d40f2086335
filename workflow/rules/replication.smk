# From the runs to Fig. 1, Fig. 2 and the verdicts. `stage` says which runs: fresh or stored.


rule summarise:
    """Means and intervals per cell, and the record of each population size tried."""
    input:
        runs=f"{STAGE}/data/runs.csv",
        manifest=f"{STAGE}/data/runs.json",
    output:
        cells=f"{STAGE}/cells.csv",
        sizes=f"{STAGE}/population_sizes.csv",
    shell:
        call("analysis.summaries.write")


rule slopes:
    """The points of Fig. 1, and their log-log slopes with 95% intervals."""
    input:
        cells=f"{STAGE}/cells.csv",
    output:
        points=f"{STAGE}/fig1_points.csv",
        coefficients=f"{STAGE}/fig1_coefficients.csv",
    shell:
        call("analysis.slopes.write")


rule fig1:
    """Fig. 1, and the like plots for population size and time."""
    input:
        points=f"{STAGE}/fig1_points.csv",
        coefficients=f"{STAGE}/fig1_coefficients.csv",
    output:
        population=multiext(f"{STAGE}/fig1_population", ".pdf", ".png"),
        evaluations=multiext(f"{STAGE}/fig1", ".pdf", ".png"),
        seconds=multiext(f"{STAGE}/fig1_time", ".pdf", ".png"),
    shell:
        call("report.fig1.draw")


rule fig1_slopes:
    """All the slopes in one plot."""
    input:
        coefficients=f"{STAGE}/fig1_coefficients.csv",
    output:
        pictures=multiext(f"{STAGE}/fig1_slopes", ".pdf", ".png"),
    shell:
        call("report.fig1_slopes.draw")


rule fig2:
    """Fig. 2 in the paper's layout."""
    input:
        cells=f"{STAGE}/cells.csv",
    output:
        csv=f"{STAGE}/fig2.csv",
        page=f"{STAGE}/fig2.md",
        tex=f"{STAGE}/fig2.tex",
        png=f"{STAGE}/fig2.png",
    shell:
        call("report.fig2.write")


rule agreement:
    """Our prediction interval for each published cell, and the pooled difference."""
    input:
        runs=f"{STAGE}/data/runs.csv",
        manifest=f"{STAGE}/data/runs.json",
        published=PUBLISHED,
    output:
        cells=f"{STAGE}/fig2_comparison.csv",
        pooled=f"{STAGE}/fig2_pooled.csv",
    shell:
        call("analysis.agreement.write")


rule published_sizes:
    """Whether the published population sizes passed a test of 30 runs or of 10."""
    input:
        comparison=f"{STAGE}/fig2_comparison.csv",
    output:
        csv=f"{STAGE}/fig2_sizes.csv",
    shell:
        call("analysis.published_sizes.write")


rule agreement_page:
    """Our Fig. 2 beside the published one, as tables and a plot."""
    input:
        summary=f"{STAGE}/cells.csv",
        cells=f"{STAGE}/fig2_comparison.csv",
        pooled=f"{STAGE}/fig2_pooled.csv",
        sizes=f"{STAGE}/fig2_sizes.csv",
    output:
        page=f"{STAGE}/fig2_comparison.md",
        png=f"{STAGE}/fig2_comparison.png",
    shell:
        call("report.fig2_comparison.write")


rule inference:
    """The generations and run counts that the published table implies."""
    input:
        published=PUBLISHED,
    output:
        csv=f"{STAGE}/fig2_inference.csv",
    shell:
        call("analysis.inference.write")


rule inference_page:
    """What follows from those counts, in words."""
    input:
        csv=f"{STAGE}/fig2_inference.csv",
    output:
        page=f"{STAGE}/fig2_inference.md",
    shell:
        call("report.fig2_inference.write")


rule claims:
    """A verdict on each of the paper's claims."""
    input:
        cells=f"{STAGE}/cells.csv",
        agreement=f"{STAGE}/fig2_pooled.csv",
        long=long_cells,
    output:
        csv=f"{STAGE}/claims.csv",
        page=f"{STAGE}/claims.md",
    params:
        reads=long_cells,
    shell:
        call("report.claims_page.write")
