from functools import partial

from rkice.study.rivals import entries, order, sources
from rkice.study.rivals.cells import RivalCell

# Any config but the paper's own is drawn over the checkout's runs, if it has them.
COMMITTED_RIVALS = [f"figures/{file}" for file in BY_DATA["rivals"].data_files]
if FIGURES == "figures" or not all((ROOT / file).exists() for file in COMMITTED_RIVALS):
    COMMITTED_RIVALS = []


RIVAL_MODULES = [
    f"study/rivals/**/{name}.py" for name in ("cells", "entries", "functions", "runner")
]
RIVAL_CODE = fingerprint("rival", "testbed/*.py", "population_sizes.py", *RIVAL_MODULES)
VIEW = {key: value for key, value in SETTINGS["rivals"].items() if key in ("show", "baseline")}
VIEW_FILE = tracked("rivals_view.json", VIEW.copy)
SOURCES = sources.Sources()
RIVAL_CELLS = {path: job for path, job in PLAN.listed.items() if isinstance(job, RivalCell)}
SHORTER = order.predecessors([p for p in RIVAL_CELLS if p.startswith("rivals/")], prefixed(WORK))

for path, cell in RIVAL_CELLS.items():
    tracked(f"sources/{path}.json", partial(entries.watched, cell, SOURCES))
for path, shorter in SHORTER.items():
    tracked(f"shorter/{path}.json", shorter.copy)


rule rival_cell:
    """One optimiser on one problem, such as the job rivals/gomea/decomposable/3."""
    input:
        settings=settings_file,
        sources=f"{WORK}/inputs/sources/{{job}}.json",
        shorter=lambda w: expand(f"{WORK}/{{path}}.csv", path=SHORTER.get(w.job, [])),
        which_is_shorter=f"{WORK}/inputs/shorter/{{job}}.json",
        kernels=lambda w: expand(f"{WORK}/kernels/{{model}}.compiled", model=job_of(w).kernels),
        code=RIVAL_CODE,
    output:
        rows=f"{WORK}/{{job}}.csv",
        manifest=f"{WORK}/{{job}}.json",
        after=f"{WORK}/{{job}}.after",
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
        sources=lambda wildcards: json.dumps(entries.fingerprint(job_of(wildcards), SOURCES)),
    shell:
        "RKICE_TERMINAL=3 python3 -m rkice.study rivals.runner.run --settings {params.settings:q}"
        " --sources {params.sources:q} --shorter {input.shorter:q} --rows {output.rows:q}"
        " --code {input.code:q} 3>&2 > {log:q} 2>&1 && echo {input.shorter:q} > {output.after:q}"


rule rivals_page:
    """The optimisers' curves and table, and the verdicts on what the paper says of them."""
    input:
        runs=f"{STAGE}/data/rivals.csv",
        manifest=f"{STAGE}/data/rivals.json",
        committed=[copy_of(file) for file in COMMITTED_RIVALS[:1]],
        committed_manifest=[copy_of(file) for file in COMMITTED_RIVALS[1:]],
        view=VIEW_FILE,
        style=STYLE,
        code=CODE,
    output:
        csv=f"{STAGE}/rivals.csv",
        page=f"{STAGE}/rivals.md",
        tex=f"{STAGE}/rivals.tex",
        pictures=pictures(f"{STAGE}/rivals"),
    log:
        f"{STAGE}/logs/rivals_page.log",
    localrule: True
    conda:
        "../envs/jobs.yaml"
    params:
        view=lambda wildcards: json.dumps(VIEW),
        layout=LAYOUT,
    shell:
        "python3 -m rkice.study rivals.page.write --runs {input.runs:q} --committed"
        " {input.committed:q} --view {params.view:q} --layout {params.layout:q}"
        " --csv {output.csv:q} --page {output.page:q}"
        " --tex {output.tex:q} --pictures {output.pictures:q} 2> {log:q}"


rule rivals:
    """Target: ICE beside the config's optimisers."""
    input:
        published("rivals"),
