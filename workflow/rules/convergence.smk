rule convergence_run:
    """Solve the nominal case on another mesh or with another time step."""
    output:
        marker=plan.path("convergence", "{variant}.done"),
    log:
        plan.log("convergence/{variant}"),
    retries: 2
    conda:
        "environment.yaml"
    threads: plan.cost.threads
    resources:
        mem_mb=lambda wildcards, attempt: plan.variants[wildcards.variant].memory(attempt),
        runtime=lambda wildcards, attempt: plan.variants[wildcards.variant].minutes(1, attempt),
    params:
        job=plan.job,
    shell:
        "{params.job:q} {log:q} convergence_run {wildcards.variant}"


rule convergence:
    """Show what the discretisation does to each response and to pf."""
    input:
        summary=rules.reliability.output.summary,
        markers=[plan.path("convergence", f"{variant}.done") for variant in plan.variants],
    output:
        table=plan.path("convergence", "convergence.txt"),
        results=plan.results / "convergence.json",
    log:
        plan.log("convergence"),
    localrule: True
    conda:
        "environment.yaml"
    params:
        job=plan.job,
    shell:
        "{params.job:q} {log:q} convergence"
