"""Store the best sets that suite.py found, for the instances without a certified optimum: python best_sets.py DIR."""

import json
import sys
from pathlib import Path

import numpy as np

from fcrit import formats

STORE = Path(__file__).parent.parent / "campaigns" / "benchmarking" / "best_sets.json"


def packed_best_set(path: Path) -> str:
    """Return an instance's best set as bits in hexadecimal, over the source's vertices if it has a source."""
    found = [json.loads(log.read_text()).get("solution") for log in path.parent.glob(f"runs/{path.stem} *.json")]
    best = min(filter(None, [formats.read_answer(f"{path}.answer.json").solution, *found]), key=len)
    if Path(f"{path}.map.json").exists():
        reduction = formats.read_map(f"{path}.map.json")
        chosen = reduction.source.mask(reduction.extract(best))
    else:
        chosen = formats.read(path).mask(best)
    return np.packbits(chosen).tobytes().hex()


if __name__ == "__main__":
    suite = Path(sys.argv[1])
    stored = json.loads(STORE.read_text())
    for entry in json.loads((suite / "manifest.json").read_text())["instances"]:
        if entry["optimum"] is None and entry["budget"] is None:
            stored[entry["name"]] = packed_best_set(suite / entry["file"])
    STORE.write_text(json.dumps(stored, indent=1, sort_keys=True) + "\n")
