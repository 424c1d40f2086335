from functools import partial

from rkice.study.rivals import order, sources
from rkice.study.rivals.cells import ICE

# Any config but the paper's own is drawn over the checkout's runs, if it has them.
COMMITTED_RIVALS = [f"figures/{file}" for file in BY_DATA["rivals"].data_files]
if FIGURES == "figures" or not all((ROOT / file).exists() for file in COMMITTED_RIVALS):
    COMMITTED_RIVALS = []


RIVAL_MODULES = expand("study/rivals/{name}.py", name=["cells", "runner", "functions"])
VIEW = {key: value for key, value in SETTINGS["rivals"].items() if key in ("show", "baseline")}
SHORTER = order.predecessors(filter(re.compile("rivals/").match, PLAN.listed), prefixed(WORK))
for path in SHORTER:
    tracked(f"shorter/{path}.json", SHORTER[path].copy)
    tracked(f"changes/{path}.json", partial(sources.changes, prefixed(WORK), path))


rule rival_cell:
    """One optimiser on one problem, such as the job rivals/gomea/decomposable/3."""
    input:
        settings=settings_file,
        changes=f"{WORK}/inputs/changes/{{job}}.json",  # to the files and packages that it used
        shorter=lambda w: expand(f"{WORK}/{{path}}.csv", path=SHORTER.get(w.job, [])),
        which_is_shorter=f"{WORK}/inputs/shorter/{{job}}.json",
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
    shell:
        "python3 -m rkice.study rivals.runner.run --settings {params.settings:q} --shorter"
        " {input.shorter:q} --rows {output.rows:q} --code {input.code:q} > {log:q} 2>&1"
        " && echo {input.shorter:q} > {output.after:q}"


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
        pictures=pictures(f"{STAGE}/rivals"),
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
        " --tex {output.tex:q} --pictures {output.pictures:q} 2> {log:q}"


rule rivals:
    """Target: ICE beside the config's optimisers."""
    input:
        published("rivals"),
