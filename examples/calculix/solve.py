"""Solve disc.inp, which blisk has filled in, at three points of a mission, and write outputs.json."""

import json
import subprocess
from pathlib import Path

# Time in s -> share of the peak speed.
MISSION = {20.0: 0.4, 165.0: 1.0, 215.0: 0.8}
STEP = """*STEP
*STATIC
*DLOAD, OP=NEW
Disc, CENTRIF, {:.12g}, 0, 0, 0, 0, 1, 0
*NODE FILE, OUTPUT=2D
U
*EL FILE
S
*END STEP
"""


def largest(results: str, block: str, component: int) -> list[float]:
    """The largest nodal value of one component in each step of a .frd file."""
    start = 13 + 12 * component
    steps = [text.split("\n -3")[0].splitlines() for text in results.split(f" -4  {block}")[1:]]
    return [max(float(line[start : start + 12]) for line in lines if line[:3] == " -1") for lines in steps]


speed = json.loads(Path("inputs.json").read_text())["speed"]
Path("steps.inp").write_text("".join(STEP.format((share * speed) ** 2) for share in MISSION.values()))
subprocess.run(["ccx", "disc"], check=True)
results = Path("disc.frd").read_text()
histories = {"hoop_stress": largest(results, "STRESS", 2), "growth": largest(results, "DISP", 0)}
if any(len(history) != len(MISSION) for history in histories.values()):
    raise SystemExit("CalculiX did not finish every step.")
Path("outputs.json").write_text(json.dumps({"time": list(MISSION), **histories}))
