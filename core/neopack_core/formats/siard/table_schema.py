"""Writes the XML schema of one table (B.6.1)."""

from neopack_core.formats.siard.metadata_writer import XML_DECLARATION
from neopack_core.formats.siard.model import Column, Table
from neopack_core.formats.siard.sql_types import Kind

NAMESPACE = "http://www.bar.admin.ch/xmlns/siard/2/table.xsd"

_DAY, _CLOCK = "[0-9]{4}-[0-9]{2}-[0-9]{2}", r"[0-9]{2}:[0-9]{2}:[0-9]{2}(\.[0-9]+)?"
_RESTRICTED = (
    ("dateType", "xs:date", f"{_DAY}Z?"),
    ("timeType", "xs:time", f"{_CLOCK}Z?"),
    ("dateTimeType", "xs:dateTime", f"{_DAY}T{_CLOCK}Z?"),
    ("digestTypeType", "xs:token", "MD5|SHA-1|SHA-256"),
)
_LOB_ATTRIBUTES = {"file": "xs:anyURI", "length": "xs:integer", "digestType": "digestTypeType", "digest": "xs:string"}


def _element(name: str, kind: str, *, is_optional: bool) -> str:
    return f'<xs:element name="{name}" type="{kind}"' + (' minOccurs="0"/>' if is_optional else "/>")


def _cell(number: int, column: Column) -> str:
    kind = (column.kind or Kind.CLOB).xml_types[0]
    if column.cardinality is None:
        return _element(f"c{number}", kind, is_optional=column.is_nullable)
    elements = "".join(_element(f"a{index + 1}", kind, is_optional=True) for index in range(column.cardinality))
    return (
        f'<xs:element name="c{number}" minOccurs="{0 if column.is_nullable else 1}">'
        f"<xs:complexType><xs:sequence>{elements}</xs:sequence></xs:complexType></xs:element>"
    )


def table_xsd(table: Table) -> bytes:
    attributes = "".join(f'<xs:attribute name="{name}" type="{kind}"/>' for name, kind in _LOB_ATTRIBUTES.items())
    lines = (
        f'<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns="{NAMESPACE}" targetNamespace="{NAMESPACE}"'
        ' elementFormDefault="qualified">',
        '<xs:element name="table"><xs:complexType><xs:sequence>',
        '<xs:element name="row" type="recordType" minOccurs="0" maxOccurs="unbounded"/>',
        '</xs:sequence><xs:attribute name="version" type="xs:token" use="required"/></xs:complexType></xs:element>',
        '<xs:complexType name="recordType"><xs:sequence>',
        *(_cell(number, column) for number, column in enumerate(table.columns, 1)),
        "</xs:sequence></xs:complexType>",
        *(
            f'<xs:complexType name="{name}"><xs:simpleContent><xs:extension base="{base}">{attributes}'
            "</xs:extension></xs:simpleContent></xs:complexType>"
            for name, base in (("clobType", "xs:string"), ("blobType", "xs:hexBinary"))
        ),
        *(
            f'<xs:simpleType name="{name}"><xs:restriction base="{base}"><xs:pattern value="{pattern}"/>'
            "</xs:restriction></xs:simpleType>"
            for name, base, pattern in _RESTRICTED
        ),
        "</xs:schema>\n",
    )
    return (XML_DECLARATION + "\n".join(lines)).encode()
