"""A scheme as JSON, in a file of its own or in a map."""

import json
import os
import re
from collections import Counter
from fractions import Fraction
from importlib import resources
from pathlib import Path
from typing import Any

from fcrit.errors import InputError, listed, shown, warn
from fcrit.reductions.framework.problem import Record
from fcrit.reductions.gadgets.scheme import STATES, Gadget, Proof, Scheme

SHIPPED = ("cubic", "small")
FORMAT_VERSION = 1
_KEYS = ("fcrit", "format_version", "process", "vertex", "edge", "any_degree", "proof")
_GADGETS_KEYS = ("thresholds", "edges", "ports")


def read_scheme(path: str | os.PathLike[str]) -> Scheme:
    """Read a scheme from a JSON file, or "cubic" or "small". Any proof that it holds is checked when it is used."""
    if path in SHIPPED and os.path.isfile(path):
        if is_scheme(f"./{path}"):
            remedy = f"write ./{path} for the file, or rename it"
            raise InputError(f"{path} is one of fcrit's schemes, and also a file in this folder; {remedy}")
        warn(f"{path} stands for fcrit's scheme, and not the file of that name, which holds none")
    file = resources.files(__package__) / f"{path}.json" if path in SHIPPED else Path(path)
    try:
        record = json.loads(file.read_bytes(), object_pairs_hook=_without_repeats)
        if not isinstance(record, dict) or record.get("fcrit") != "gadgets":
            raise InputError('this is no scheme of gadgets, which has the key "fcrit" with the value "gadgets"')
        if record.get("format_version") != FORMAT_VERSION:
            version = shown(record.get("format_version"))
            raise InputError(f"it has format version {version} and this fcrit reads up to {FORMAT_VERSION}; upgrade")
        return scheme_from(record)
    except OSError as fault:
        raise InputError(f"{path}: cannot read it: {fault.strerror}; name a file, or {' or '.join(SHIPPED)}") from None
    except InputError as fault:
        raise InputError(f"{path}: " + fault.message) from None
    except json.JSONDecodeError as fault:
        raise InputError(f"{path}, line {fault.lineno}: the JSON is damaged or cut off ({fault.msg})") from None
    except (ValueError, TypeError, LookupError, AttributeError, ArithmeticError, RecursionError) as fault:
        raise InputError(f"{path}: the scheme is damaged ({fault!r}); correct it") from None


def is_scheme(path: str) -> bool:
    """Tell whether a name is that of a scheme, without reading all of a large file."""
    if path in SHIPPED or not os.path.isfile(path):
        return path in SHIPPED
    with open(path, "rb") as file:
        return bool(re.search(rb'"fcrit"\s*:\s*"gadgets"', file.read(1_000_000).replace(b"\0", b"")))


def scheme_from(record: Record) -> Scheme:
    """Undo `scheme_record`. A malformed record raises InputError, or one of Python's own errors."""
    _check_keys(record, _KEYS, "the scheme")
    vertex = {int(degree): gadget_from(gadget, f"V{degree}") for degree, gadget in record["vertex"].items()}
    edge = record["edge"]
    is_bare = edge is None or not any(edge.values())
    proof = None if record.get("proof") is None else _proof_from(record["proof"])
    any_degree = record.get("any_degree", False) is True
    return Scheme(vertex, None if is_bare else gadget_from(edge, "E"), record["process"], any_degree, proof)


def gadget_from(record: Record, name: str) -> Gadget:
    """Make a gadget. JSON's keys are text, so the names in its edges and ports are taken as text too."""
    _check_keys(record, _GADGETS_KEYS, f"the gadget {name}")
    try:
        edges = [(str(u), str(v)) for u, v in record.get("edges", ())]
        return Gadget(record["thresholds"], edges, map(str, record["ports"]))
    except InputError as fault:
        raise InputError(f"in the gadget {name}, " + fault.message) from None


def scheme_record(scheme: Scheme) -> Record:
    """Return a scheme as plain data. Fractions are written as text, such as "1/2"."""
    record: Record = {
        "process": scheme.process,
        "vertex": {str(degree): _gadget_record(scheme.vertex[degree]) for degree in sorted(scheme.vertex)},
        "edge": None if scheme.edge is None else _gadget_record(scheme.edge),
    }
    if scheme.any_degree:
        record["any_degree"] = True
    if (proof := scheme.proof) is not None:
        record["proof"] = {
            "prices": dict(zip(STATES, map(_plain, proof.prices), strict=True)),
            "signals": [STATES[state] for state in sorted(proof.signals)],
            **{role: STATES[getattr(proof, role)] for role in ("out", "needed", "spare")},
            "a": {str(degree): _plain(a) for degree, a in sorted(proof.a.items())},
            "c": _plain(proof.c),
            "b": _plain(proof.b),
        }
    return record


def _gadget_record(gadget: Gadget) -> Record:
    names = list(map(str, gadget.graph.names))
    return {
        "thresholds": dict(zip(names, gadget.thresholds.tolist(), strict=True)),
        "edges": [[names[u], names[v]] for u, v in gadget.graph.edges.tolist()],
        "ports": list(map(str, gadget.ports)),
    }


def _proof_from(record: Record) -> Proof:
    """Read a proof, whose numbers are whole or fractions such as "1/2"."""

    def exact(number: object) -> Fraction:
        if "e" in str(number).lower():
            raise ValueError(f"{shown(number)} is no fraction")
        return Fraction(str(number))

    return Proof(
        prices=tuple(exact(record["prices"][state]) for state in STATES),
        signals=frozenset(map(STATES.index, record["signals"])),
        out=STATES.index(record["out"]),
        needed=STATES.index(record["needed"]),
        spare=STATES.index(record["spare"]),
        a={int(degree): exact(a) for degree, a in record["a"].items()},
        c=exact(record["c"]),
        b=exact(record["b"]),
    )


def _plain(number: Fraction) -> int | str:
    return int(number) if number.denominator == 1 else str(number)


def _check_keys(record: Record, known: tuple[str, ...], what: str) -> None:
    if unknown := [key for key in record if key not in known]:
        raise InputError(f"{what} has the unknown key {listed(unknown)}; choose from {', '.join(known)}")


def _without_repeats(pairs: list[tuple[str, Any]]) -> Record:
    if len(dict(pairs)) < len(pairs):
        key, _ = Counter(key for key, _ in pairs).most_common(1)[0]
        raise InputError(f"the key {shown(key)} stands twice in one object; keep one")
    return dict(pairs)
