"""Abaqus and CalculiX decks: their parts and instances, and what in them is not a mesh.

meshio's reader is not used. It drops NSET= on *NODE, sets of sets, surfaces, repeated *NODE blocks and the
placing of instances, all without a word.
"""

from collections.abc import Iterator
from itertools import takewhile
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

from .contents import Contents
from .keywords import Keyword, read_keywords
from .model import Model

_GENERATORS = {"NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY", "IMPORT", "SYSTEM"}
_NOT_SOLID = {"SHELLSECTION", "SHELLGENERALSECTION", "MEMBRANESECTION", "BEAMSECTION", "BEAMGENERALSECTION"}
_UNREAD = {
    "BOUNDARY": "supports",
    **dict.fromkeys(("CLOAD", "DLOAD", "DSLOAD", "FILM", "SFILM", "DFLUX", "CFLUX", "TEMPERATURE"), "loads"),
    **dict.fromkeys(
        ("EQUATION", "MPC", "TIE", "COUPLING", "RIGIDBODY", "CONTACTPAIR", "CONTACT"), "constraints"
    ),
}


def read_abaqus(path: Path) -> Contents:
    """The deck's nodes, elements, sets and surfaces, with each instance in its place."""
    keywords = read_keywords(path)
    _refuse_unsupported(keywords)
    model, stream = Model(), iter(keywords)
    parts: dict[str, list[Keyword]] = {}
    for keyword in stream:
        if keyword.name == "PART":
            parts[keyword.option("name")] = _until("ENDPART", stream)
        elif keyword.name == "INSTANCE":
            if keyword.option("part") not in parts:
                raise keyword.head.error(
                    f"the part '{keyword.option('part')}' is not defined before its instance."
                )
            body = parts[keyword.option("part")] + _until("ENDINSTANCE", stream)
            model.add_instance(keyword.option("name"), body, *_placement(keyword))
        else:
            model.read(keyword)
    if not any(keyword.name == "INSTANCE" for keyword in keywords):
        for name, body in parts.items():
            model.add_instance(name, body, np.eye(3), np.zeros(3))
    contents = model.contents()
    contents.warnings.extend(_unread(keywords))
    return contents


def _until(end: str, stream: Iterator[Keyword]) -> list[Keyword]:
    return list(takewhile(lambda keyword: keyword.name != end, stream))


def _placement(instance: Keyword) -> tuple[np.ndarray, np.ndarray]:
    """The matrix and offset of a translation followed by a rotation about the line from a to b."""
    matrix, offset = np.eye(3), np.zeros(3)
    for row in instance.rows:
        numbers = np.array(row.numbers())
        if len(numbers) <= 3:
            offset = offset + np.pad(numbers, (0, 3 - len(numbers)))
        elif len(numbers) == 7 and (axis := numbers[3:6] - numbers[:3]).any():
            turn = Rotation.from_rotvec(axis / np.linalg.norm(axis) * numbers[6], degrees=True).as_matrix()
            matrix, offset = turn @ matrix, turn @ (offset - numbers[:3]) + numbers[:3]
        else:
            raise row.error("an instance is placed by a translation, or by two distinct points and an angle.")
    return matrix, offset


def _refuse_unsupported(keywords: list[Keyword]) -> None:
    for keyword in keywords:
        moves_nodes = keyword.name in _GENERATORS and (keyword.name != "SYSTEM" or keyword.rows)
        if moves_nodes or (keyword.name == "NODE" and keyword.options.get("system", "r") != "r"):
            raise keyword.head.error(
                f"*{keyword.name} generates or moves the mesh, which is not supported. "
                "Export every node and element, in global Cartesian coordinates."
            )
        if keyword.name in _NOT_SOLID:
            raise keyword.head.error("shells, membranes and beams are not supported. Mesh them as solids.")


def _unread(keywords: list[Keyword]) -> Iterator[str]:
    kinds = {_UNREAD[k.name] for k in keywords if k.name in _UNREAD and "cyclicsymmetry" not in k.options}
    if kinds:
        yield f"The mesh file's own {' and '.join(sorted(kinds))} are not read; only the study's apply."
    materials = {
        keyword.options.get("material", "") for keyword in keywords if keyword.name == "SOLIDSECTION"
    }
    if len(materials) > 1:
        names = ", ".join(sorted(materials))
        yield f"The mesh file has the materials {names}; the study's one applies throughout."
