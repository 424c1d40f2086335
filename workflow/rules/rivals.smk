from itertools import groupby, pairwise

from rkice.study.data.datasets import has_rows
from rkice.study.rivals import sources
from rkice.study.rivals.cells import ICE

# Any config but the paper's own is drawn over the checkout's runs, if it has them.
COMMITTED_RIVALS = [f"figures/{file}" for file in BY_DATA["rivals"].data_files]
if FIGURES == "figures" or not all((ROOT / file).exists() for file in COMMITTED_RIVALS):
    COMMITTED_RIVALS = []


RIVAL_MODULES = expand("study/rivals/{name}.py", name=["cells", "runner", "functions"])
VIEW = {key: value for key, value in SETTINGS["rivals"].items() if key in ("show", "baseline")}
SHORTER = {}
"""For each cell, the rows of the next shorter one of its curve, in a list that may be empty."""
for curve, paths in groupby(filter(re.compile("rivals/").match, PLAN.listed), os.path.dirname):
    for before, path in pairwise([None, *paths]):
        SHORTER[path] = [f"{WORK}/{before}.csv"] if before else []
        tracked(f"shorter/{path}.json", SHORTER[path].copy)
        tracked(f"changes/{path}.json", lambda path=path: changes_since_its_run(path))


def changes_since_its_run(path):
    noted = prefixed(f"{WORK}/inputs/changes/{path}.json")
    return sources.changes(prefixed(f"{WORK}/{path}.csv"), noted)


def shorter_rows(wildcards):
    job_of(wildcards)  # which refuses a cell that the config does not plan
    return SHORTER[wildcards.job]


def turn_of(wildcards):
    """A cell that has its runs keeps them, whatever happens at the shorter lengths."""
    turn = f"{WORK}/{wildcards.job}.turn"
    return ancient(turn) if has_rows(prefixed(f"{WORK}/{wildcards.job}.csv")) else turn


rule rival_turn:
    """Tell a cell which is the next shorter one. If that one is unsolved, the cell makes no run."""
    input:
        shorter=shorter_rows,
        which=f"{WORK}/inputs/shorter/{{job}}.json",
    output:
        turn=f"{WORK}/{{job}}.turn",
    log:
        f"{WORK}/{{job}}.turn.log",
    wildcard_constraints:
        job="rivals/.+",
    localrule: True
    conda:
        "../envs/jobs.yaml"
    shell:
        "echo {input.shorter:q} > {output.turn:q} 2> {log:q}"


rule rival_cell:
    """One optimiser on one problem, such as the job rivals/gomea/decomposable/3."""
    input:
        settings=settings_file,
        changes=f"{WORK}/inputs/changes/{{job}}.json",  # to the files and packages that it used
        turn=turn_of,
        # Only ICE has kernels, which the first letter of its variant names.
        kernels=lambda w: (
            f"{WORK}/kernels/{job_of(w).options['variant'][0]}.compiled"
            if job_of(w).function == ICE and "variant" in job_of(w).options
            else []
        ),
        code=fingerprint("rival", "testbed/*.py", "population_sizes.py", *RIVAL_MODULES),
    output:
        rows=f"{WORK}/{{job}}.csv",
        manifest=f"{WORK}/{{job}}.json",
    log:
        f"{WORK}/{{job}}.log",
    benchmark:
        f"{WORK}/{{job}}.benchmark.tsv"
    wildcard_constraints:
        job="rivals/.+",
    conda:
        "../envs/jobs.yaml"
    resources:
        mem_mb=1000,
        runtime=120,
    params:
        settings=lambda wildcards: json.dumps(asdict(job_of(wildcards))),
    shell:
        "python3 -m rkice.study rivals.runner.run --settings {params.settings:q} --turn"
        " {input.turn:q} --rows {output.rows:q} --code {input.code:q} > {log:q} 2>&1"


rule rivals_page:
    """The optimisers' curves and table, and the verdicts on what the paper says of them."""
    input:
        runs=f"{STAGE}/data/rivals.csv",
        manifest=f"{STAGE}/data/rivals.json",
        committed=[copy_of(file) for file in COMMITTED_RIVALS[:1]],
        committed_manifest=[copy_of(file) for file in COMMITTED_RIVALS[1:]],
        view=tracked("rivals_view.json", VIEW.copy),
        code=CODE,
    output:
        csv=f"{STAGE}/rivals.csv",
        page=f"{STAGE}/rivals.md",
        tex=f"{STAGE}/rivals.tex",
        png=f"{STAGE}/rivals.png",
        pdf=f"{STAGE}/rivals.pdf",
    log:
        f"{STAGE}/logs/rivals_page.log",
    localrule: True
    conda:
        "../envs/jobs.yaml"
    params:
        view=lambda wildcards: json.dumps(VIEW),
    shell:
        "python3 -m rkice.study rivals.page.write --runs {input.runs:q} --committed"
        " {input.committed:q} --view {params.view:q} --csv {output.csv:q} --page {output.page:q}"
        " --tex {output.tex:q} --png {output.png:q} 2> {log:q}"


rule rivals:
    """Target: ICE beside the config's optimisers."""
    input:
        published("rivals"),
