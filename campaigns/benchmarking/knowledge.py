"""What is known of the instances in a folder today: their answers and their families."""

import json
import re
from contextlib import suppress
from pathlib import Path

import numpy as np

from fcrit import formats
from fcrit.answer import Answer
from fcrit.campaigns.benchmarking.instances import InstanceFile
from fcrit.campaigns.benchmarking.judging import Knowledge
from fcrit.errors import FcritError, InputError, warn, without_notes
from fcrit.formats.files.source import stem_of
from fcrit.formats.records.results import Row
from fcrit.formats.records.solu import citations
from fcrit.generators.certificates import check_answer
from fcrit.generators.citations import cited_answer
from fcrit.generators.families import family_of
from fcrit.instance import Instance
from fcrit.thresholds import threshold_array

# These steps are taken only for some inputs of a route.
_OCCASIONAL_STEPS = ("loops", "split", "crossings")


class Answers:
    """The answers for a folder. An instance's own answer file goes before the folder's .solu files."""

    def __init__(self, folder: Path, files: list[InstanceFile]) -> None:
        tables = sorted(path for path in folder.glob("*.solu") if not path.name.startswith("."))
        self._cited = citations(tables, [file.name for file in files])

    def by_hash(self, hashes: dict[InstanceFile, str], earlier: list[Row]) -> dict[str, Knowledge]:
        """Return what is known of each file, by its hash. Of copies, one that has an answer counts."""
        recorded = {row.sha256: row for row in earlier}
        found: dict[str, Knowledge] = {}
        for file, sha256 in hashes.items():
            if not found.get(sha256, Knowledge()).rests_on:
                found[sha256] = self._checked(file, Knowledge.in_row(recorded[sha256]) if sha256 in recorded else None)
        return found

    def _checked(self, file: InstanceFile, recorded: Knowledge | None) -> Knowledge:
        """Return what an instance's answer says. What earlier runs have recorded needs no second check."""
        with without_notes():
            answer = _answer_in(file.answer)
            if answer is not None and Knowledge.of(answer) == recorded:
                return recorded
            try:
                instance = formats.read(file.path) if answer or file.name in self._cited else None
            except InputError:
                return Knowledge()  # Its runs report that.
        if instance is None:
            return Knowledge()
        if answer is not None and _holds(instance, answer, file.answer):
            return Knowledge.of(answer)
        if file.name in self._cited:
            answer = cited_answer(instance, self._cited[file.name])
            if _holds(instance, answer, file.path):
                return Knowledge.of(answer)
        return Knowledge()


def _answer_in(path: Path) -> Answer | None:
    return formats.read_answer(path) if path.exists() else None


def _holds(instance: Instance, answer: Answer, path: Path) -> bool:
    """Check an answer. One that is stale or wrong is no solver's fault, so it is left out with a note."""
    try:
        check_answer(instance, answer, folder=path.parent)
    except FcritError as fault:
        warn(f"{path}: left its answer out, since {fault.without_options}")
        return False
    return True


def declared_family(file: InstanceFile) -> str:
    """Return an instance's subfolder, its generator, the rule in a name from `convert`, or the route in its map."""
    if subfolder := file.name.rpartition("/")[0]:
        return subfolder
    if (answer := _answer_in(file.answer)) and (generator := family_of(answer)):
        return generator
    if rule := re.search(r"\.threshold-(.+)", stem_of(file.path)):
        return f"threshold {rule[1]}"
    with suppress(OSError, ValueError, LookupError, TypeError):
        record = json.loads(Path(f"{file.path}.map.json").read_bytes())
        steps = [step["reduction"] for step in (record, *record.get("then", ()))]
        return ", ".join(step for step in steps if step not in _OCCASIONAL_STEPS)
    return ""


def family_by_thresholds(instance: Instance) -> str:
    """Name the first common rule that gives an instance's thresholds, if one does."""
    fractions = (f"fraction:{percent / 100:g}" for percent in range(5, 100, 5))
    for rule in (*map(str, instance.thresholds[:1].tolist()), "majority", "degree", *fractions):
        if np.array_equal(threshold_array(instance.graph, rule), instance.thresholds):
            return f"threshold {rule.replace(':', '-')}"
    return ""
