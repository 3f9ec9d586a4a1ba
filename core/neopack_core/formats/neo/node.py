"""A package's XML as plain values, by local names."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from lxml import etree

from neopack_core.formats.neo.scan import Payload, Span


@dataclass(slots=True)
class Node:
    """An element. A SignedObject or SignatureBlock has the ``span`` of its bytes, a ComponentData its ``payload``."""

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
            found = []
            for node in nodes:  # a comprehension would cost a call for each step of each path
                for child in node.children:
                    if child.name == name:
                        found.append(child)
            nodes = found
        return nodes

    def find(self, path: str) -> "Node | None":
        nodes = self.all(path)
        return nodes[0] if nodes else None

    def text(self, path: str) -> str:
        """The value of the first element at a path, or "" if there is none."""
        nodes = self.all(path)
        return nodes[0].value if nodes else ""

    def walk(self) -> Iterator["Node"]:
        pending = [self]
        while pending:
            yield (node := pending.pop())
            pending += reversed(node.children)

    def first(self, name: str) -> "Node | None":
        """The first element of that name at any depth."""
        return next((node for node in self.walk() if node.name == name), None)


def to_nodes(element: etree._Element, marked: dict[str, list[Node]]) -> Node:
    """Converts a tree, and adds to ``marked``, in document order, the nodes whose names are its keys.

    It does not recurse, because each revision of a package lies four levels deeper than the next.
    """
    top: list[Node] = []
    levels = [(iter((element,)), top)]
    while levels:
        elements, siblings = levels[-1]
        for each in elements:
            attributes = dict(each.items())
            if "KDN" not in attributes or len(attributes) > 1:
                attributes = {key.rpartition("}")[2]: value for key, value in attributes.items()}
            node = Node(str(each.tag).rpartition("}")[2], (each.text or "").strip(), [], attributes)
            siblings.append(node)
            if node.name in marked:
                marked[node.name].append(node)
            if len(each):
                levels.append((iter(each), node.children))
                break
        else:
            levels.pop()
    return top[0]
