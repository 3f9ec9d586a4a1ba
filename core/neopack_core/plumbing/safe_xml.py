"""The one way to parse XML: no DTD, no entities, no network, no recovery."""

import re
import threading

from lxml import etree

from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message

_compiling = threading.Lock()


def parse_xml(text: str, subject: object) -> etree._Element:
    """The root of a document that is already decoded. libxml2 refuses more than 256 levels and 10 MB in one value."""
    parser = etree.XMLParser(
        encoding="utf-8", resolve_entities=False, load_dtd=False, no_network=True, remove_comments=True, remove_pis=True
    )
    try:
        root = etree.fromstring(text.encode("utf-8"), parser)
    except etree.XMLSyntaxError as failure:
        if re.search("excessive depth|too long|huge text", failure.msg, re.IGNORECASE):
            raise Refusal("xml", subject, Message("tables.beyond_xml", path=subject)) from failure
        raise Refusal("xml", subject, Message("common.bad_xml", path=subject, detail=failure.msg)) from failure
    if root.getroottree().docinfo.doctype:
        raise Refusal("xml", subject, Message("common.doctype", path=subject))
    return root


class _OwnParser(threading.local):
    def __init__(self) -> None:
        self.parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_blank_text=True)


_own = _OwnParser()


def parse_own_xml(data: bytes, subject: object) -> etree._Element:
    """For UTF-8 that neopack has just rendered. Without the line breaks between its elements it takes half the time."""
    try:
        return etree.fromstring(data, _own.parser)
    except etree.XMLSyntaxError:
        return parse_xml(data.decode("utf-8"), subject)  # for its refusal


def compile_schema(document: etree._Element) -> etree.XMLSchema:
    """libxml2 sets up its built-in types on first use, and two threads doing so at once spoil them for good."""
    with _compiling:
        return etree.XMLSchema(document)


def local_name(element: etree._Element) -> str:
    return str(element.tag).rpartition("}")[2]
