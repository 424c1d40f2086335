rule long_fig1:
    """Fig. 1 over all the lengths of `long`, and what the longer ones change."""
    input:
        runs=f"{STAGE}/data/long.csv",
        manifest=f"{STAGE}/data/long.json",
        style=STYLE,
        code=CODE,
    output:
        cells=f"{STAGE}/long/cells.csv",
        sizes=f"{STAGE}/long/population_sizes.csv",
        points=f"{STAGE}/long/fig1_points.csv",
        coefficients=f"{STAGE}/long/fig1_coefficients.csv",
        page=f"{STAGE}/long/README.md",
        evaluations=pictures(f"{STAGE}/long/fig1"),
        slopes=pictures(f"{STAGE}/long/fig1_slopes"),
    log:
        f"{STAGE}/logs/long_fig1.log",
    localrule: True
    conda:
        "../envs/jobs.yaml"
    params:
        layout=LAYOUT,
    shell:
        "python3 -m rkice.study long.page.write --runs {input.runs:q} --layout {params.layout:q}"
        " --cells {output.cells:q} --sizes {output.sizes:q} --points {output.points:q}"
        " --coefficients {output.coefficients:q} --page {output.page:q}"
        " --evaluations {output.evaluations:q} --slopes {output.slopes:q} 2> {log:q}"


rule long:
    """Target: the longer problems. They enter no verdict."""
    input:
        published("long"),
