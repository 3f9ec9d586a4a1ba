"""The structure of metadata.xml in SIARD 2.1 (Annex B.5), as a table from which our metadata.xsd is made."""

import re
from functools import cache

NAMESPACE = "http://www.bar.admin.ch/xmlns/siard/2/metadata.xsd"

# A member is name[:type], then ? if optional, + for one or more, or * for any number. The type is text if unnamed.
# name:[item] is a list of one or more items, each of the type with the item's name. TYPE is the choice below.
_STRUCTURES = {
    "siardArchive": "dbname:filled description? archiver? archiverContact? dataOwner:filled dataOriginTimespan:filled "
    "lobFolder:anyURI? producerApplication? archivalDate:date messageDigest:digest* clientMachine? databaseProduct? "
    "connection? databaseUser? schemas:[schema] users:users roles:[role]? privileges:[privilege]?",
    "digest": "digestType:algorithm digest",
    "schema": "name folder:folder description? types:[type]? tables:[table]? views:[view]? routines:[routine]?",
    "type": "name category:category underSchema? underType? instantiable:boolean final:boolean base:builtIn? "
    "attributes:[attribute]? description?",
    "attribute": "name TYPE typeOriginal? nullable:boolean? defaultValue? cardinality:integer? description?",
    "table": "name folder:folder description? columns:[column] primaryKey:candidateKey? foreignKeys:[foreignKey]? "
    "candidateKeys:[candidateKey]? checkConstraints:[checkConstraint]? triggers:[trigger]? rows:integer",
    "column": "name lobFolder:anyURI? TYPE typeOriginal? fields:[field]? nullable:boolean? defaultValue? "
    "cardinality:integer? description?",
    "field": "name lobFolder:anyURI? fields:[field]? mimeType? description?",
    "candidateKey": "name description? column+",
    "foreignKey": "name referencedSchema referencedTable reference:reference+ matchType:match? deleteAction:action? "
    "updateAction:action? description?",
    "reference": "column referenced",
    "checkConstraint": "name condition description?",
    "trigger": "name actionTime:moment triggerEvent aliasList? triggeredAction description?",
    "view": "name query? queryOriginal? description? columns:[column] rows:integer?",
    "routine": "specificName name description? source? body? characteristic? returnType? parameters:[parameter]?",
    "parameter": "name mode TYPE typeOriginal? cardinality:integer? description?",
    "users": "user:user*",
    "user": "name description?",
    "role": "name admin description?",
    "privilege": "type object? grantor grantee option:option? description?",
}

ACTIONS = ("CASCADE", "SET NULL", "SET DEFAULT", "RESTRICT", "NO ACTION")

_SIZE = r"(\s*\(\s*[1-9][0-9]*\s*\))?"
_SIZE_AND_SCALE = r"(\s*\(\s*[1-9][0-9]*\s*(,\s*[0-9]+\s*)?\))?"
_LARGE_SIZE = r"(\s*\(\s*[1-9][0-9]*\s*[KMG]?\s*\))?"
_BUILT_IN = (
    "SMALLINT|INT|INTEGER|BIGINT|REAL|DOUBLE PRECISION|BOOLEAN|DATE|XML",
    f"(DEC|DECIMAL|NUMERIC){_SIZE_AND_SCALE}",
    f"(((NATIONAL )?CHAR(ACTER)?|NCHAR|BINARY)( VARYING)?|VARCHAR|VARBINARY|FLOAT|TIME( WITH TIME ZONE)?){_SIZE}",
    f"(((NATIONAL )?CHARACTER|NCHAR|BINARY) LARGE OBJECT|N?CLOB|BLOB){_LARGE_SIZE}",
    r"TIMESTAMP( WITH TIME ZONE)?(\s*\(\s*[0-9]+\s*\))?",
    f"INTERVAL (YEAR|MONTH|DAY|HOUR|MINUTE){_SIZE}( TO (MONTH|DAY|HOUR|MINUTE|SECOND){_SIZE})?",
    f"INTERVAL SECOND{_SIZE_AND_SCALE}",
)
_PATTERNS = {
    "builtIn": _BUILT_IN,
    "filled": (r"[\s\S]+",),
    "folder": ("[A-Za-z][A-Za-z0-9].*",),
    "algorithm": ("MD5|SHA-1|SHA-256",),
    "category": ("distinct|udt",),
    "match": ("FULL|PARTIAL|SIMPLE",),
    "action": ("|".join(ACTIONS),),
    "moment": ("BEFORE|AFTER|INSTEAD OF",),
    "option": ("ADMIN|GRANT",),
    "version": (r"2\.1",),
}
_OCCURS = {"": "", "?": ' minOccurs="0"', "+": ' maxOccurs="unbounded"', "*": ' minOccurs="0" maxOccurs="unbounded"'}


def _member(text: str, parent: str) -> str:
    if text == "TYPE":
        built_in = "type:builtIn mimeType?" if parent == "column" else "type:builtIn"
        return f"<xs:choice>{_sequence(built_in, parent)}{_sequence('typeSchema? typeName', parent)}</xs:choice>"
    occurs = text[-1] if text[-1] in "?+*" else ""
    name, _, kind = text.removesuffix(occurs).partition(":")
    start = f'<xs:element name="{name}"{_OCCURS[occurs]}'
    if item := re.fullmatch(r"\[(\w+)\]", kind):
        return f"{start}><xs:complexType>{_sequence(f'{item[1]}:{item[1]}+', name)}</xs:complexType></xs:element>"
    return f'{start} type="{kind if kind in _STRUCTURES or kind in _PATTERNS else "xs:" + (kind or "string")}"/>'


def _sequence(members: str, parent: str) -> str:
    return f"<xs:sequence>{''.join(_member(member, parent) for member in members.split())}</xs:sequence>"


@cache
def metadata_xsd() -> bytes:
    from lxml import etree

    parts = ['<xs:element name="siardArchive" type="siardArchive"/>']
    for name, members in _STRUCTURES.items():
        version = '<xs:attribute name="version" type="version" use="required"/>' if name == "siardArchive" else ""
        parts.append(f'<xs:complexType name="{name}">{_sequence(members, name)}{version}</xs:complexType>')
    for name, patterns in _PATTERNS.items():
        base = "xs:string" if name == "filled" else "xs:token"
        facets = "".join(f'<xs:pattern value="{pattern}"/>' for pattern in patterns)
        parts.append(
            f'<xs:simpleType name="{name}"><xs:restriction base="{base}">{facets}</xs:restriction></xs:simpleType>'
        )
    root = etree.fromstring(
        f'<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns="{NAMESPACE}" targetNamespace="{NAMESPACE}"'
        f' elementFormDefault="qualified" version="2.1">{"".join(parts)}</xs:schema>'
    )
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True)
