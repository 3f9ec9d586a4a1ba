"""Validates a package's XML, without its payload, against our schema and the archive's own."""

import copy
import re
import threading
from pathlib import Path

from lxml import etree

from neopack_core.formats.neo.elements import LABELS, NAMESPACE, ROOT, SIGNED_OBJECT
from neopack_core.plumbing.findings import Finding, Refusal, error
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.safe_xml import compile_schema, local_name
from neopack_resources import ROOT as RESOURCES

SHIPPED_SCHEMA = RESOURCES / "schemas" / "neo-2.0.xsd"

_MOST_FINDINGS = 20
_ELEMENT = re.compile(r"Element '(?:\{[^}]*\})?([^']+)'")
_EXPECTED = re.compile(r"(\w+) \)\.$")
_VALUE = re.compile(r"'([^']*)' is not")


class _Compiled(threading.local):
    """A schema keeps the errors of its last validation, so threads cannot share one."""

    def __init__(self) -> None:
        self.schemas: dict[tuple[Path, int], etree.XMLSchema] = {}


_compiled = _Compiled()


def load_schema(path: Path) -> etree.XMLSchema:
    key = (path, 0 if path is SHIPPED_SCHEMA else path.stat().st_mtime_ns)
    if key not in _compiled.schemas:
        parser = etree.XMLParser(resolve_entities=False, no_network=True)
        try:
            _compiled.schemas[key] = compile_schema(etree.fromstring(path.read_bytes(), parser, base_url=str(path)))
        except etree.LxmlError as failure:
            raise Refusal("settings", path, Message("neo.bad_schema", path=path, detail=str(failure))) from failure
    return _compiled.schemas[key]


def validate(
    root: etree._Element, subject: str, archive_schema: Path | None = None, *, whole: bool = True
) -> list[Finding]:
    """``root`` is a ``whole`` package, or else a SignedObject.

    Our schema is applied by local names, since the root's name and the namespace are settings.
    """
    ours = load_schema(SHIPPED_SCHEMA)
    findings = []
    if not ours.validate(_in_our_namespace(root, ROOT.name if whole else SIGNED_OBJECT.name)):
        findings += [_finding(entry.type_name, entry.message, subject) for entry in ours.error_log]
    findings += validate_for_archive(root, subject, archive_schema)
    return list(dict.fromkeys(findings))[:_MOST_FINDINGS]


def validate_for_archive(root: etree._Element, subject: str, archive_schema: Path | None) -> list[Finding]:
    if archive_schema is None or (theirs := load_schema(archive_schema)).validate(root):
        return []
    return [
        error("archive-schema", subject, Message("neo.archive_schema", name=archive_schema.name, detail=entry.message))
        for entry in theirs.error_log
    ][:_MOST_FINDINGS]


def _in_our_namespace(root: etree._Element, root_name: str) -> etree._Element:
    if root.tag == f"{{{NAMESPACE}}}{root_name}" and "KDN" in root.attrib and len(root.nsmap) == 1:
        return root
    theirs = etree.QName(root).namespace
    root = copy.deepcopy(root)
    for element in root.iter():
        if etree.QName(element).namespace == theirs:
            element.tag = f"{{{NAMESPACE}}}{local_name(element)}"
        for name in [name for name in element.attrib if name.startswith(f"{{{theirs}}}")]:
            element.set(name.rpartition("}")[2], element.attrib.pop(name))
    root.tag = f"{{{NAMESPACE}}}{root_name}"
    return root


def _finding(kind: str, text: str, subject: str) -> Finding:
    """Sorts one of libxml2's errors under the archive's code for it."""
    name, value, expected = (m[1] if (m := p.search(text)) else "" for p in (_ELEMENT, _VALUE, _EXPECTED))
    if "dateTime" in text or "dateOrEmpty" in text:
        if value.strip():
            return error("B201", subject, Message("neo.bad_date", element=label(name), value=value))
        return error("B204", subject, Message("neo.missing", element=label(name)))
    if "ENUMERATION" in kind and value:
        return error("B202", subject, Message("neo.bad_code", element=label(name), value=value))
    if "ENUMERATION" in kind or "MINLENGTH" in kind:
        return error("B204", subject, Message("neo.missing", element=label(name)))
    if kind == "SCHEMAV_ELEMENT_CONTENT" and expected and name in LABELS:
        return error("B204", subject, Message("neo.missing", element=label(expected)))
    return error("schema", subject, Message("neo.schema", detail=text.replace(f"{{{NAMESPACE}}}", "")))


def label(name: str) -> str:
    """An element as a message names it: 제목(MainTitle)."""
    return f"{LABELS[name]}({name})" if name in LABELS else name
