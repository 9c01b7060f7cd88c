rule reliability:
    """Estimate each probability of failure, and give its verdict."""
    input:
        refined=rules.refine.output,
        counts=rules.direct.output.counts if plan.direct_samples else [],
    output:
        summary=plan.path("reliability", "summary.json"),
    log:
        plan.log("reliability"),
    localrule: True
    conda:
        "environment.yaml"
    params:
        job=plan.job,
    shell:
        "{params.job:q} {log:q} reliability"


rule sensitivity:
    """Find what drives the answers, and run the sweeps."""
    input:
        summary=rules.reliability.output.summary,
    output:
        summary=plan.path("sensitivity", "summary.json"),
    log:
        plan.log("sensitivity"),
    localrule: True
    conda:
        "environment.yaml"
    params:
        job=plan.job,
    shell:
        "{params.job:q} {log:q} sensitivity"


rule report:
    """Write what users read."""
    input:
        summary=rules.sensitivity.output.summary,
    output:
        marker=plan.path("report", "report.done"),
        page=plan.results / "report.html",
        summary=plan.results / "summary.json",
        samples=plan.results / "samples.csv",
        surrogates=plan.results / "surrogates.npz",
        fields=plan.results / "nominal.vtu" if plan.has_fields else [],
    log:
        plan.log("report"),
    localrule: True
    conda:
        "environment.yaml"
    params:
        job=plan.job,
    shell:
        "{params.job:q} {log:q} report"
