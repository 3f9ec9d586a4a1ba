"""A package's XML as plain values, by local names."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from lxml import etree

from neopack_core.neo.scan import Payload, Span


@dataclass(slots=True)
class Node:
    """An element. A SignedObject has the ``span`` of its stored bytes, and a ComponentData its ``payload``."""

    name: str
    value: str
    children: list["Node"]
    attributes: Mapping[str, str]
    span: Span | None = None
    payload: Payload | None = None

    def all(self, path: str) -> list["Node"]:
        """The elements at a path such as ``StorageCon/ExtentCon``."""
        nodes = [self]
        for name in path.split("/"):
            nodes = [child for node in nodes for child in node.children if child.name == name]
        return nodes

    def find(self, path: str) -> "Node | None":
        return next(iter(self.all(path)), None)

    def text(self, path: str) -> str:
        """The value of the first element at a path, or "" if there is none."""
        nodes = self.all(path)
        return nodes[0].value if nodes else ""

    def walk(self) -> Iterator["Node"]:
        yield self
        for child in self.children:
            yield from child.walk()


def to_nodes(element: etree._Element, marked: dict[str, list[Node]]) -> Node:
    """Converts a tree, and adds to ``marked``, in document order, the nodes whose names are its keys."""
    name = str(element.tag).rpartition("}")[2]
    node = Node(name, (element.text or "").strip(), [], dict(element.items()))
    if name in marked:
        marked[name].append(node)
    if len(element):
        node.children = [to_nodes(child, marked) for child in element]
    return node
