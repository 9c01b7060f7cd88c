rule fit:
    """Fit and validate the surrogates."""
    input:
        records=rules.extract.output.records,
    output:
        fits=plan.path("fit", "fits.npz"),
    log:
        plan.log("fit"),
    localrule: True
    conda:
        "environment.yaml"
    params:
        job=plan.job,
    shell:
        "{params.job:q} {log:q} fit"


checkpoint refine_round:
    """Take in the runs of the last round, and order the next near the limits."""
    input:
        lambda wildcards: dependencies.before_round(plan, checkpoints.refine_round, int(wildcards.number)),
    output:
        order=plan.path("rounds", "round-{number}.json"),
        records=plan.path("rounds", "round-{number}.npz"),
    log:
        plan.log("refine/round-{number}"),
    wildcard_constraints:
        number="[0-9]+",
    localrule: True
    conda:
        "environment.yaml"
    params:
        job=plan.job,
    shell:
        "{params.job:q} {log:q} refine_round {wildcards.number}"


rule refine:
    """Fit again, with the runs of all rounds."""
    input:
        fits=rules.fit.output.fits,
        last=lambda wildcards: dependencies.last_round(plan, checkpoints.refine_round),
    output:
        fits=plan.path("refine", "fits.npz"),
        records=plan.path("refine", "records.npz"),
        state=plan.path("refine", "state.json"),
    log:
        plan.log("refine"),
    localrule: True
    conda:
        "environment.yaml"
    params:
        job=plan.job,
    shell:
        "{params.job:q} {log:q} refine {input.last:q}"
