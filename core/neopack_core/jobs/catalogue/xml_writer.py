"""Our XML layout, and its schema: an element for each row, named after the structure, and in it one for each field."""

from collections.abc import Iterable
from pathlib import Path

from neopack_core.jobs.catalogue.model import Row
from neopack_core.jobs.catalogue.structures import STRUCTURES, Field, Kind, Structure
from neopack_core.plumbing import files

FORMAT_VERSION = 1
ROOT_NAME = "catalogue"

_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'


def write_xml(path: Path, structure: Structure, rows: Iterable[Row], count: int) -> None:
    fields = "".join(f"<{field.name}>%s</{field.name}>" for field in structure.fields)
    line = f"<{structure.key}>{fields}</{structure.key}>\n"
    with files.atomic_write(path) as stream:
        stream.write(f'{_DECLARATION}<{ROOT_NAME} version="{FORMAT_VERSION}" count="{count}">\n'.encode())
        for row in rows:
            stream.write((line % tuple(map(_escaped, row))).encode())
        stream.write(f"</{ROOT_NAME}>\n".encode())


def _escaped(value: str) -> str:
    """A parser would turn a bare carriage return into a line feed."""
    return value.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;").replace("\r", "&#13;")


def schema_text() -> str:
    """What ships as ``schemas/shaanxi-catalogue-1.xsd``."""
    lines = [
        '<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">',
        f'  <xs:element name="{ROOT_NAME}">',
        "    <xs:complexType>",
        "      <xs:choice>",
        *(f'        <xs:element name="{key}" type="{key}" maxOccurs="unbounded"/>' for key in STRUCTURES),
        "      </xs:choice>",
        f'      <xs:attribute name="version" type="xs:positiveInteger" use="required" fixed="{FORMAT_VERSION}"/>',
        '      <xs:attribute name="count" type="xs:nonNegativeInteger" use="required"/>',
        "    </xs:complexType>",
        "  </xs:element>",
    ]
    types: dict[str, str] = {}
    for key, structure in STRUCTURES.items():
        lines += (f'  <xs:complexType name="{key}"><!-- {structure.title} -->', "    <xs:sequence>")
        for field in structure.fields:
            name, facets = _type(field)
            types[name] = facets
            lines.append(f'      <xs:element name="{field.name}" type="{name}"/><!-- {field.title} -->')
        lines += ("    </xs:sequence>", "  </xs:complexType>")
    lines += (
        f'  <xs:simpleType name="{name}"><xs:restriction base="xs:string">{facets}</xs:restriction></xs:simpleType>'
        for name, facets in sorted(types.items())
    )
    return _DECLARATION + "\n".join([*lines, "</xs:schema>", ""])


def _type(field: Field) -> tuple[str, str]:
    least, prefix = (1, "required-") if field.is_required else (0, "")
    if field.kind is Kind.NUMBER:
        return f"{prefix}number-{field.length}", f'<xs:pattern value=" *[0-9]{{{least},{field.length}}} *"/>'
    return f"{prefix}text-{field.length}", f'<xs:minLength value="{least}"/><xs:maxLength value="{field.length}"/>'
