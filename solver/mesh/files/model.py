"""The nodes, elements, sets and surfaces that the keywords of an Abaqus deck build up."""

import re
from collections import Counter

import numpy as np

from ...errors import CaseError
from .contents import SUPPORTED, Block, Contents
from .keywords import Keyword, Row

# Labels repeat between instances, so each instance's are counted from its own multiple of this.
_STRIDE = 10**12
_SOLID = re.compile(r"d?c3d(4|8|10|20)[a-z]*")
_FACE = re.compile(r"(?:cps|cpe|s|ds|m3d|sfm3d|r3d|stri)([34689])[a-z5]*")
_LINE = re.compile(r"t[23]d([23])")
_SOLID_KINDS = {4: "tetra", 8: "hexahedron", 10: "tetra10", 20: "hexahedron20"}
_SIDES = {"": -1, "spos": -1, "sneg": -1, **{f"s{side + 1}": side for side in range(6)}}


class Model:
    """Sets and labels of an instance are known outside it as `instance.name`."""

    def __init__(self) -> None:
        self.points: dict[int, list[float]] = {}
        self.elements: dict[int, tuple[str, list[int]]] = {}
        self.sets: dict[str, dict[str, list[int]]] = {"nset": {}, "elset": {}, "node surface": {}}
        self.surfaces: dict[str, list[tuple[int, int]]] = {}
        self.bases = {"": 0}
        self.warnings: list[str] = []

    def add_instance(self, name: str, body: list[Keyword], matrix: np.ndarray, offset: np.ndarray) -> None:
        """Read a part's keywords, and move its points x to matrix @ x + offset."""
        self.bases[f"{name}."] = len(self.bases) * _STRIDE
        before = len(self.points)
        for keyword in body:
            self.read(keyword, f"{name}.")
        labels = list(self.points)[before:]
        moved = np.reshape([self.points[label] for label in labels], (-1, 3)) @ matrix.T + offset
        self.points.update(zip(labels, moved.tolist(), strict=True))

    def read(self, keyword: Keyword, scope: str = "") -> None:
        """Take in one keyword. Those that do not describe the mesh are passed over."""
        if keyword.name == "NODE":
            self._extend("nset", scope, keyword, [self._node(row, scope) for row in keyword.rows])
        elif keyword.name == "ELEMENT":
            self._extend("elset", scope, keyword, self._elements(keyword, scope))
        elif keyword.name in ("NSET", "ELSET"):
            keyword.option(kind := keyword.name.lower())
            self._extend(kind, scope, keyword, self._set(keyword, kind, scope))
        elif keyword.name == "SURFACE":
            self._surface(keyword, scope)

    def contents(self) -> Contents:
        """The model with indices in place of labels."""
        node_index = {label: index for index, label in enumerate(self.points)}
        blocks, labels = [], []
        for shape in dict.fromkeys((kind, len(nodes)) for kind, nodes in self.elements.values()):
            alike = {
                label: nodes for label, (kind, nodes) in self.elements.items() if (kind, len(nodes)) == shape
            }
            blocks.append(_block(shape[0], alike, node_index))
            labels += list(alike)
        element_index = {label: index for index, label in enumerate(labels)}
        surfaces = {
            name: np.c_[self._indices(name, [row[0] for row in rows], element_index), sides].astype(int)
            for name, rows in self.surfaces.items()
            for sides in [[side for label, side in rows if label in element_index]]
        }
        node_sets = {name: self._indices(name, s, node_index) for name, s in self._node_sets().items()}
        element_sets = {name: self._indices(name, s, element_index) for name, s in self.sets["elset"].items()}
        sets = self._with_short_names(node_sets, element_sets, surfaces)
        return Contents(np.reshape(list(self.points.values()), (-1, 3)), blocks, *sets, self.warnings)

    def _extend(self, kind: str, scope: str, keyword: Keyword, members: list[int]) -> None:
        if kind in keyword.options:
            self.sets[kind].setdefault(scope + keyword.options[kind], []).extend(members)

    def _node(self, row: Row, scope: str) -> int:
        if len(row.fields) < 2 or not row.fields[0]:
            raise row.error("a node needs a number and its coordinates, between commas.")
        label, point = self.bases[scope] + row.labels(1)[0], [*row.numbers(1, 4), 0.0, 0.0][:3]
        if self.points.setdefault(label, point) is not point and self.points[label] != point:
            raise row.error(
                f"node {label % _STRIDE} is defined twice, in different places. Renumber one of them."
            )
        return label

    def _elements(self, keyword: Keyword, scope: str) -> list[int]:
        kind, size = _element_kind(keyword)
        labels: list[int] = []
        numbers: list[int] = []
        for row in keyword.rows:
            numbers += [self.bases[scope] + label for label in row.labels()]
            if len(numbers) > size + 1 or (len(numbers) <= size and row is keyword.rows[-1]):
                raise row.error(
                    f"a {keyword.option('type').upper()} element needs its number and {size} nodes."
                )
            if len(numbers) == size + 1:
                if numbers[0] in self.elements:
                    raise row.error(f"element {numbers[0] % _STRIDE} is defined twice. Renumber one of them.")
                self.elements[numbers[0]] = kind, numbers[1:]
                labels.append(numbers[0])
                numbers = []
        return labels

    def _set(self, keyword: Keyword, kind: str, scope: str) -> list[int]:
        if "instance" in keyword.options:
            scope = f"{keyword.options['instance']}."
            if scope not in self.bases:
                raise keyword.head.error(f"the instance '{scope[:-1]}' is not defined before this set.")
        if kind == "nset" and "elset" in keyword.options:
            names = filter(None, [keyword.options["elset"], *(f for row in keyword.rows for f in row.fields)])
            elements = [
                label for name in names for label in self._members("elset", name, scope, keyword.head)
            ]
            return [node for label in elements if label in self.elements for node in self.elements[label][1]]
        if "generate" in keyword.options:
            return [label for row in keyword.rows for label in self._range(kind, row, scope)]
        entries = [(text, row) for row in keyword.rows for text in row.fields if text]
        return [label for text, row in entries for label in self._members(kind, text, scope, row)]

    def _range(self, kind: str, row: Row, scope: str) -> list[int]:
        """Those defined so far among first, first + step, … last; the numbering may have gaps."""
        numbers = row.labels()
        if len(numbers) not in (2, 3) or numbers[1] < numbers[0] or 0 in numbers[2:]:
            raise row.error(
                "GENERATE needs a first number, a last one that is not smaller, and a positive step."
            )
        base, defined = self.bases[scope], self.points if kind == "nset" else self.elements
        wanted = range(base + numbers[0], base + numbers[1] + 1, [*numbers, 1][2])
        few, many = sorted((wanted, defined), key=len)
        if members := [label for label in few if label in many]:
            return members
        # The mesh may still follow; if it does not, the set is reported as naming what is not defined.
        return list(wanted[:10_000_000])

    def _members(self, kind: str, text: str, scope: str, row: Row) -> list[int]:
        """The labels that a field stands for: a number or a set, either perhaps within an instance."""
        instance, dot, number = (scope + text).rpartition(".")
        if number.isdecimal() and instance + dot in self.bases:
            return [self.bases[instance + dot] + int(number)]
        if scope + text not in self.sets[kind]:
            raise row.error(f"'{text}' is neither a number nor an {kind.upper()} defined before this line.")
        return list(self.sets[kind][scope + text])

    def _surface(self, keyword: Keyword, scope: str) -> None:
        name, kind = scope + keyword.option("name"), keyword.options.get("type", "element")
        if kind not in ("element", "node") or {"combine", "crop"} & set(keyword.options):
            self.warnings.append(f"The surface '{name}' is not read: only lists of faces or nodes are.")
            return
        for row in keyword.rows:
            if kind == "node":
                members = self._members("nset", row.fields[0], scope, row)
                self.sets["node surface"].setdefault(name, []).extend(members)
            elif (side := _SIDES.get([*row.fields, ""][1])) is not None:
                members = self._members("elset", row.fields[0], scope, row)
                self.surfaces.setdefault(name, []).extend((label, side) for label in members)
            else:
                raise row.error(
                    f"'{row.fields[1].upper()}' is not a face of a solid element, which are S1 to S6."
                )

    def _node_sets(self) -> dict[str, list[int]]:
        for name, members in self.sets["node surface"].items():
            if set(self.sets["nset"].get(name, members)) != set(members):
                self.warnings.append(
                    f"A node set and a different surface are both '{name}'; the set is used."
                )
        return self.sets["node surface"] | self.sets["nset"]

    def _indices(self, name: str, labels: list[int], index: dict[int, int]) -> np.ndarray:
        if unknown := [label for label in labels if label not in index]:
            self.warnings.append(
                f"The set '{name}' lists {len(unknown)} numbers that the mesh file does not define, "
                f"such as {unknown[0] % _STRIDE}. They are left out."
            )
        return np.array([index[label] for label in labels if label in index], dtype=int)

    def _with_short_names(self, *groups: dict[str, np.ndarray]) -> tuple[dict, dict, dict]:
        """A set of an instance also goes by its own name, unless something else does."""
        names = {name for group in groups for name in group}
        short = {name: name.removeprefix(s) for name in names for s in self.bases if s and name.startswith(s)}
        uses = Counter([*short.values(), *names])
        nodes, elements, surfaces = (
            group | {short[name]: group[name] for name in group if name in short and uses[short[name]] == 1}
            for group in groups
        )
        return nodes, elements, surfaces


def _element_kind(keyword: Keyword) -> tuple[str, int]:
    """meshio's name for the element type, and its number of nodes."""
    name = keyword.option("type")
    if match := _SOLID.fullmatch(name):
        return _SOLID_KINDS[int(match[1])], int(match[1])
    if match := _FACE.fullmatch(name):
        return "triangle" if match[1] in "36" else "quad", int(match[1])
    if match := _LINE.fullmatch(name):
        return "line", int(match[1])
    raise keyword.head.error(
        f"elements of type {name.upper()} are not supported. Mesh the part with {SUPPORTED}."
    )


def _block(kind: str, elements: dict[int, list[int]], node_index: dict[int, int]) -> Block:
    try:
        nodes = np.array([[node_index[node] for node in nodes] for nodes in elements.values()])
    except KeyError as error:
        raise CaseError(
            f"An element uses node {error.args[0] % _STRIDE}, which is not defined. Export the nodes too."
        ) from None
    return Block(kind, nodes, np.array(list(elements)) % _STRIDE)
