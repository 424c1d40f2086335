# The tables and plots of the two studies that the default target leaves out.


rule readings:
    """How well each reading of the paper matches the published cells."""
    input:
        runs=f"{STAGE}/data/sensitivity.csv",
        manifest=f"{STAGE}/data/sensitivity.json",
        published=PUBLISHED,
    output:
        csv=f"{STAGE}/sensitivity.csv",
        page=f"{STAGE}/sensitivity.md",
    log:
        f"{WORK}/logs/{{stage}}/readings.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        code=STUDY_CODE,
    shell:
        "python3 -m rkice.study sensitivity.write --runs {input.runs:q}"
        " --published {input.published:q} --csv {output.csv:q} --page {output.page:q} 2> {log:q}"


rule adaptive:
    """Adaptive rescaling against the best fixed probability."""
    input:
        runs=f"{STAGE}/data/adaptive.csv",
        manifest=f"{STAGE}/data/adaptive.json",
    output:
        csv=f"{STAGE}/beyond_adaptive.csv",
        page=f"{STAGE}/beyond_adaptive.md",
        png=f"{STAGE}/beyond_adaptive.png",
    log:
        f"{WORK}/logs/{{stage}}/adaptive.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        code=STUDY_CODE,
    shell:
        "python3 -m rkice.study adaptive.write --runs {input.runs:q} --csv {output.csv:q}"
        " --page {output.page:q} --png {output.png:q} 2> {log:q}"


rule comparison:
    """ICE against BRKGA, an order-crossover GA and random search."""
    input:
        rows=f"{STAGE}/data/comparison.csv",
        manifest=f"{STAGE}/data/comparison.json",
    output:
        csv=f"{STAGE}/beyond_comparison.csv",
        page=f"{STAGE}/beyond_comparison.md",
        png=f"{STAGE}/beyond_comparison.png",
    log:
        f"{WORK}/logs/{{stage}}/comparison.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        code=STUDY_CODE,
    shell:
        "python3 -m rkice.study comparison.write --rows {input.rows:q} --csv {output.csv:q}"
        " --page {output.page:q} --png {output.png:q} 2> {log:q}"


rule sensitivity:
    """Target: measure the readings of the paper's open points."""
    input:
        published=finished("sensitivity"),


rule beyond:
    """Target: adaptive rescaling, the flow shop, and other algorithms."""
    input:
        published=finished("beyond"),
