"""Pajek's .net and .paj files. A project's vectors become columns of vertex weights."""

import re
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from metaplex.errors import InputError, counted, quoted
from metaplex.network.notice import Notice
from metaplex.reading.records import labelled_graph_parts
from metaplex.reading.request import Request
from metaplex.reading.source import Source
from metaplex.reading.tables.numbers import is_number
from metaplex.reading.tables.table import Parts, check_declared

ENDINGS = (".paj",)
_CELL = re.compile(r'"([^"]*)"|(\S+)')
_LINKS = ("edges", "arcs", "edgeslist", "arcslist", "matrix")
_OTHER_OBJECTS = ("vector", "partition", "permutation", "cluster", "hierarchy")


@dataclass
class _Section:
    keyword: str
    title: str
    line: int
    rows: list[tuple[int, list[str]]] = field(default_factory=list)


def claims(source: Source) -> bool:
    """By its first section."""
    return bool(re.match(rb"(?i)(?:[%#][^\n]*\n\s*+)*+\*(?:network|vertices)\b", source.opening))


def read(source: Source, _: Request) -> Parts:
    """The first network, with the vectors that fit it."""
    sections = _sections(source)
    starts = [at for at, section in enumerate(sections) if _opens_network(sections, at, section)]
    if not starts:
        raise source.error("it has no *Vertices line, so it is no Pajek network.")
    network, end = _Network(source, sections[starts[0]]), [*starts, len(sections)][1]
    for section in sections[starts[0] + 1 : end]:
        if section.keyword in _LINKS:
            network.add_links(section)
    for section, values in pairwise(sections[:end]):
        if section.keyword == "vector":
            network.add_vector(section, values)
    parts = labelled_graph_parts("pajek", source.name, network.vertices, network.edges)
    parts.defaults["decimal"] = "."
    if len(starts) > 1:
        message = f"{source.name}: read the first of {counted(len(starts), 'network')}."
        parts.notices.append(Notice("other_networks", message))
    return parts


def _opens_network(sections: list[_Section], at: int, section: _Section) -> bool:
    return section.keyword == "vertices" and not (at and sections[at - 1].keyword in _OTHER_OBJECTS)


def _sections(source: Source) -> list[_Section]:
    sections: list[_Section] = []
    for number, line in enumerate(source.data.decode().split("\n"), 1):
        line = line.strip()
        if heading := re.match(r"\*\s*([A-Za-z]*)\s*(.*)", line):
            sections.append(_Section(heading[1].lower(), heading[2], number))
            if sections[-1].keyword not in ("network", "vertices", *_LINKS, *_OTHER_OBJECTS):
                raise source.error(f"row {number} ({quoted(line)}) is no Pajek section. Remove it.")
        elif line and line[0] not in "%#" and sections:
            sections[-1].rows.append((number, [a or b for a, b in _CELL.findall(line)]))
    return sections


class _Network:
    def __init__(self, source: Source, section: _Section) -> None:
        self._source = source
        sizes = re.match(r"([0-9]{1,12})(?:\s+([0-9]{1,12}))?", section.title)
        if not sizes:
            raise self._error(section.line, "*Vertices needs the number of vertices")
        self._size, self._first_mode = int(sizes[1]), int(sizes[2] or 0)
        check_declared(source.name, self._size)
        self.vertices: dict[str, dict[str, Any]] = {str(at + 1): {} for at in range(self._size)}
        for at, vertex in enumerate(self.vertices.values() if self._first_mode else ()):
            vertex["bipartite"] = at >= self._first_mode
        self.edges: list[tuple[str, str, dict[str, Any]]] = []
        for line, cells in section.rows:
            vertex = self.vertices[number := self._vertex(line, cells[0])]
            label = cells[1] if cells[1:] else ""
            if "label" in vertex:
                both = f"{quoted(vertex['label'])} and {quoted(label)}"
                raise self._error(line, f"the vertex {number} is listed twice, as {both}")
            vertex["label"] = label
            if "weight" in cells[2:-1]:
                vertex["weight"] = cells[cells.index("weight", 2) + 1]

    def add_links(self, section: _Section) -> None:
        if section.keyword == "matrix":
            self._add_matrix(section)
            return
        for line, cells in section.rows:
            cells = cells[cells[0].endswith(":") :]  # The number of a relation.
            if section.keyword.endswith("list") and cells:
                ends = [self._vertex(line, cell.removeprefix("-")) for cell in cells]
                self.edges += [(ends[0], end, {"weight": "1"}) for end in ends[1:]]
            elif len(cells) < 2:
                raise self._error(line, "an edge needs two vertex numbers")
            else:
                weight = cells[2] if cells[2:] and is_number(cells[2]) else "1"
                one, other = (self._vertex(line, cell) for cell in cells[:2])
                self.edges.append((one, other, {"weight": weight}))

    def add_vector(self, heading: _Section, body: _Section) -> None:
        values = [cell for _, cells in body.rows for cell in cells]
        if len(values) != self._size:
            what = f"the vector has {len(values)} values for {self._size} vertices"
            raise self._error(heading.line, what)
        name = heading.title.strip('"') or "vector"
        if any(name in vertex for vertex in self.vertices.values()):
            name += f" (row {heading.line})"
        for vertex, value in zip(self.vertices.values(), values, strict=True):
            vertex[name] = value

    def _add_matrix(self, section: _Section) -> None:
        width, height = self._size - self._first_mode, self._first_mode or self._size
        cells = [(line, cell) for line, row in section.rows for cell in row]
        if len(cells) != width * height:
            raise self._error(section.line, f"the matrix needs {height} x {width} numbers")
        for at, (line, cell) in enumerate(cells):
            if not is_number(cell):
                raise self._error(line, f"{quoted(cell)} is not a number")
            if re.search(r"[1-9]", cell.lower().partition("e")[0]):
                one, other = at // width + 1, self._first_mode + at % width + 1
                self.edges.append((str(one), str(other), {"weight": cell}))

    def _vertex(self, line: int, cell: str) -> str:
        if (number := cell.lstrip("0")) not in self.vertices:
            raise self._error(line, f"{quoted(cell)} is no vertex number from 1 to {self._size}")
        return number

    def _error(self, line: int, what: str) -> InputError:
        return self._source.error(f"row {line}: {what}. Mend it.")
