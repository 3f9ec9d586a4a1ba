"""Spells the element table as an XML Schema. ``python -m neopack_core.formats.neo.xsd`` rewrites the shipped copy."""

from collections.abc import Iterator

from neopack_core.formats.neo.elements import NAMESPACE, ROOT, SIGNED_OBJECT, Element
from neopack_core.formats.neo.schema import SHIPPED_SCHEMA
from neopack_core.plumbing import files

_OCCURS = {"1": "", "?": ' minOccurs="0"', "*": ' minOccurs="0" maxOccurs="unbounded"', "+": ' maxOccurs="unbounded"'}

_HEAD = f"""<?xml version="1.0" encoding="UTF-8"?>
<!-- neopack's reading of NAK 31:2013 (NEO 2.0), not an official schema. Made by neopack_core.formats.neo.xsd: do not edit. -->
<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns="{NAMESPACE}"
           targetNamespace="{NAMESPACE}" elementFormDefault="qualified">
  <xs:simpleType name="filled"><xs:restriction base="xs:token"><xs:minLength value="1"/></xs:restriction></xs:simpleType>
  <xs:simpleType name="empty"><xs:restriction base="xs:token"><xs:length value="0"/></xs:restriction></xs:simpleType>
  <xs:simpleType name="dateOrEmpty"><xs:union memberTypes="xs:dateTime empty"/></xs:simpleType>"""


class _Types:
    """Names each distinct type once: a folder's metadata shares most of its types with a record's."""

    def __init__(self) -> None:
        self.names: dict[tuple[str, str], str] = {}

    def declare(self, kind: str, wanted: str, lines: list[str]) -> str:
        key = (kind, "\n".join("    " + line for line in lines))
        if key not in self.names:
            self.names[key] = "File" + wanted if wanted in self.names.values() else wanted
        return self.names[key]

    def of(self, element: Element) -> str:
        if element.kind == "again":
            return SIGNED_OBJECT.name
        attributes = ['<xs:attribute name="KDN" type="xs:string" use="required"/>']
        attributes += [f'<xs:attribute name="{name}" type="xs:string"/>' for name in element.attributes]
        if element.children:
            model = "xs:choice" if element.kind == "choice" else "xs:sequence"
            inner = [f"  {line}" for child in element.children for line in self.particle(child)]
            return self.declare("complexType", element.name, [f"<{model}>", *inner, f"</{model}>", *attributes])
        name, base = self._simple(element)
        extension = [f'  <xs:extension base="{base}">', *(f"    {a}" for a in attributes), "  </xs:extension>"]
        return self.declare("complexType", name, ["<xs:simpleContent>", *extension, "</xs:simpleContent>"])

    def _simple(self, element: Element) -> tuple[str, str]:
        if element.values:
            values = element.values if element.required else (*element.values, "")
            facets = [f'  <xs:enumeration value="{value}"/>' for value in values]
            lines = ['<xs:restriction base="xs:token">', *facets, "</xs:restriction>"]
            return element.name, self.declare("simpleType", element.name + "Value", lines)
        if element.kind == "base64":
            return element.name if element.attributes else "Binary", "xs:base64Binary"
        if element.kind == "date":
            return ("Date", "xs:dateTime") if element.required else ("OptionalDate", "dateOrEmpty")
        return ("Text", "filled") if element.required else ("OptionalText", "xs:string")

    def particle(self, element: Element) -> Iterator[str]:
        kind, occurs = self.of(element), _OCCURS[element.occurs]
        if element.other_name:
            spellings = (f'<xs:element name="{name}" type="{kind}"/>' for name in (element.name, element.other_name))
            yield from (f"<xs:choice{occurs}>", *(f"  {line}" for line in spellings), "</xs:choice>")
        else:
            yield f'<xs:element name="{element.name}" type="{kind}"{occurs}/> <!-- {element.label} -->'


def schema_text() -> str:
    types = _Types()
    lines = [_HEAD, *(f"  {line}" for top in (ROOT, SIGNED_OBJECT) for line in types.particle(top))]
    for (kind, body), name in reversed(types.names.items()):
        lines.append(f'  <xs:{kind} name="{name}">\n{body}\n  </xs:{kind}>')
    return "\n".join([*lines, "</xs:schema>\n"])


if __name__ == "__main__":
    files.write_bytes(SHIPPED_SCHEMA, schema_text().encode("utf-8"))
