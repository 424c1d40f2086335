# Copy a study to the figures folder once all of it is built.

for study, made in products.STUDIES.items():

    rule:
        """Copy a finished study to the figures folder, as one set."""
        name:
            f"publish_{study}"
        input:
            files=within(f"{WORK}/build", made.files),
        output:
            files=[captioned(study, name) for name in made.files],
            # Never committed, so on a fresh clone the figures do not pass for up to date.
            marker=touch(finished(study)),
        log:
            f"{WORK}/logs/build/publish_{study}.log",
        localrule: True
        conda:
            ENVIRONMENT
        shell:
            "python3 -m rkice.study files.copy_set --sources {input.files:q}"
            " --targets {output.files:q} 2> {log:q}"
