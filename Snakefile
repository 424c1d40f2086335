include: "workflow/Snakefile"


rule all:
    """The studies that the config lists, and the notebook."""
    default_target: True
    input:
        studies=[finished(study) for study in SETTINGS["studies"]],
        notebook=rules.notebook.output.html,
