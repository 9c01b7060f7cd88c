"""Gmsh's formats 2.2 and 4.1 through meshio, with physical groups as sets."""

import re
from pathlib import Path
from tempfile import TemporaryDirectory

import meshio
import numpy as np

from ...errors import CaseError
from .contents import Block, Contents
from .other_formats import blocks_of, explained, members_of
from .text import decode, read_bytes

_HEADER = re.compile(rb"\$MeshFormat\s+(\S+)\s+([01])\s")
_NAMES = re.compile(rb"\$PhysicalNames\s+\d+\s(.*?)\$EndPhysicalNames\s*?\n", re.DOTALL)
_ENTITIES = re.compile(rb"(?<=\$Entities\n).*?(?=\$EndEntities)", re.DOTALL)
_KINDS = ("point", "curve", "surface", "volume")

Group = tuple[int, int]  # dimension and tag


def read_gmsh(path: Path) -> Contents:
    """A group without a name is called by its kind and number, such as `surface 3`."""
    content = read_bytes(path)
    header = _HEADER.search(content[:4096])
    if not header or header[2] == b"0":
        content = decode(content).encode()
        header = _HEADER.search(content[:4096])
    if not header or header[1] not in (b"2", b"2.1", b"2.2", b"4.1"):
        raise CaseError("It is not a Gmsh mesh of format 2.2 or 4.1. Save it as one of those.")
    with explained("Gmsh; a binary 4.1 file must be saved without Mesh.SaveAll"):
        names = _names(content)
        if header[1] == b"4.1" and header[2] == b"0":
            content = _ENTITIES.sub(lambda match: _tag_every_entity(match[0], names), content, count=1)
        raw = _read(content, names)
        groups = _groups(raw, names) if header[1] == b"4.1" else _groups_by_tag(raw)
    blocks, renumber = _without_copies(blocks_of(raw))
    sets: dict[str, np.ndarray] = {}
    for group, members in groups.items():
        name = names.get(group) or f"{_KINDS[group[0]]} {group[1]}"
        sets[name] = np.union1d(sets.get(name, members[:0]), renumber[members])
    return Contents(raw.points, blocks, element_sets=sets)


def _names(content: bytes) -> dict[Group, str]:
    section = _NAMES.search(content)
    lines = [
        line.split(maxsplit=2) for line in decode(section[1] if section else b"").split("\n") if line.strip()
    ]
    return {(int(dimension), int(tag)): name.strip().strip('"').lower() for dimension, tag, name in lines}


def _tag_every_entity(section: bytes, names: dict[Group, str]) -> bytes:
    """Give the tag 0 to entities outside every group, on which meshio fails, and note unnamed groups."""
    head, *lines = (line.split() for line in section.splitlines() if line.strip())
    for dimension, fields in zip(np.repeat(range(4), list(map(int, head))).tolist(), lines, strict=True):
        place = 7 if dimension else 4
        tags = fields[place + 1 : place + 1 + int(fields[place])]
        # A sign on a tag only gives the entity's orientation in the group.
        fields[place : place + 1 + len(tags)] = [
            b"%d" % max(len(tags), 1),
            *(t.lstrip(b"-") for t in tags or [b"0"]),
        ]
        for tag in tags:
            names.setdefault((dimension, abs(int(tag))), "")
    return b"".join(b" ".join(fields) + b"\n" for fields in (head, *lines))


def _read(content: bytes, names: dict[Group, str]) -> meshio.Mesh:
    """meshio keeps one group per name and reads only UTF-8, so it gets a copy with plain, distinct names."""
    rows = b"".join(b'%d %d "%d-%d"\n' % (*group, *group) for group in names)
    section = b"$EndMeshFormat\n$PhysicalNames\n%d\n%b$EndPhysicalNames" % (len(names), rows)
    with TemporaryDirectory() as folder:
        copy = Path(folder) / "mesh.msh"
        copy.write_bytes(_NAMES.sub(b"", content, count=1).replace(b"$EndMeshFormat", section, 1))
        return meshio.gmsh.read(copy)


def _groups(raw: meshio.Mesh, names: dict[Group, str]) -> dict[Group, np.ndarray]:
    named = {group: members_of(raw, raw.cell_sets[f"{group[0]}-{group[1]}"]) for group in names}
    return _groups_by_tag(raw) | named


def _groups_by_tag(raw: meshio.Mesh) -> dict[Group, np.ndarray]:
    if "gmsh:physical" not in raw.cell_data:
        return {}
    tags = np.concatenate(raw.cell_data["gmsh:physical"])
    dimensions = np.concatenate([np.full(len(block), block.dim) for block in raw.cells])
    groups = np.unique(np.c_[dimensions, tags][tags > 0], axis=0).tolist()
    return {(d, tag): np.flatnonzero((dimensions == d) & (tags == tag)) for d, tag in groups}


def _without_copies(blocks: list[Block]) -> tuple[list[Block], np.ndarray]:
    """Format 2.2 repeats an element for each of its groups. Returns one block a kind, and the new numbers."""
    kinds = np.repeat([block.kind for block in blocks], [len(block.nodes) for block in blocks])
    merged: list[Block] = []
    renumber = np.zeros(len(kinds), dtype=int)
    for kind in dict.fromkeys(kinds.tolist()):
        nodes = np.vstack([block.nodes for block in blocks if block.kind == kind])
        _, first, inverse = np.unique(nodes, axis=0, return_index=True, return_inverse=True)
        kept = np.sort(first)
        renumber[kinds == kind] = sum(len(b.nodes) for b in merged) + np.searchsorted(
            kept, first[inverse.ravel()]
        )
        merged.append(Block(kind, nodes[kept], np.flatnonzero(kinds == kind)[kept] + 1))
    return merged, renumber
