import json
from pathlib import Path

inputs = json.loads(Path("inputs.json").read_text())
stress = 2 * inputs["load"] + inputs["extra"]
Path("outputs.json").write_text(json.dumps({"stress": [stress / 2, stress]}))
