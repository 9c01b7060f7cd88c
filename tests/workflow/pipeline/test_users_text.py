"""Names stay text wherever they go."""

from blisk.workflow.api import load_results

from tests.workflow.projects import Project

NAME = "<b>a&b $(touch hacked) 'é'"
INPUT, RESPONSE, LIMIT = "=1+1", "@SUM<script>alert(1)", "<script>alert(2)</script> $x^$"


def test_names_stay_text_in_the_report_the_table_and_commands(tmp_path):
    study = {
        "name": NAME,
        "description": "<img src=x onerror=alert(3)>",
        "inputs": {INPUT: {"distribution": "normal", "mean": 0, "std": 1}},
        "model": {"kind": "table", "file": "runs.csv"},
        "responses": {RESPONSE: {"output": "y"}},
        "limits": {LIMIT: {"response": RESPONSE, "max": 2}},
    }
    project = Project(tmp_path, study)
    (project / "runs.csv").write_text(f"{INPUT},y\n" + "".join(f"{x / 2},{x}\n" for x in range(-5, 6)))
    project.run()
    folder = project / "results" / NAME.replace("<b>", "_b_")
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert "&lt;script&gt;alert(2)" in page
    assert "&lt;b&gt;a&amp;b" in page
    assert not any(markup in page for markup in ("<script>alert", "<img src=x", "<b>a&b"))
    assert (folder / "samples.csv").read_text().startswith(f"sample,role,'{INPUT},'{RESPONSE},")
    assert not list(tmp_path.rglob("hacked"))
    assert round(float(load_results(folder).predict(RESPONSE, {INPUT: 0.25})), 3) == 0.5
