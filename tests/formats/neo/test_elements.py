from datetime import datetime

import pytest

from neopack_core.formats.neo import elements, xsd
from neopack_core.formats.neo.elements import SIGNED_OBJECT
from neopack_core.formats.neo.render import merge, render
from neopack_core.formats.neo.schema import SHIPPED_SCHEMA, validate
from neopack_core.plumbing.safe_xml import parse_xml
from support.needs import SHARED, need


def test_the_shipped_schema_is_the_element_table():
    assert SHIPPED_SCHEMA.read_text(encoding="utf-8") == xsd.schema_text()


def reference_tree():
    path = SHARED / "specs" / "neo-elements.txt"
    need(path.exists(), "../shared/specs is absent")
    stack = [(-1, {"children": []})]
    for line in path.read_text(encoding="utf-8").splitlines():
        if line.strip() and not line.strip().startswith("#"):
            name, label, occurs, only, values = [*(part.strip() for part in line.split("|")), "", ""][:5]
            node = {"name": name, "label": label, "occurs": occurs, "only": only, "values": values, "children": []}
            depth = len(line) - len(line.lstrip())
            stack = [entry for entry in stack if entry[0] < depth]
            stack[-1][1]["children"].append(node)
            stack.append((depth, node))
    return stack[0][1]["children"][0]


def test_the_element_table_agrees_with_the_standards_tree():
    by_name, compared = {}, []

    def compare(element, node, other_kind):
        if node["children"]:
            by_name.setdefault(node["name"], node)
        compared.append(element.name)
        assert (element.name, element.label) == (node["name"], node["label"])
        if element.name not in ("Record", "File", "ModifiedNEO", "ExternalAccessCon"):  # a choice, and a record's duty
            assert element.occurs == node["occurs"], element.name
        if element.kind == "again":
            return
        if node["values"].startswith("<"):
            if node["values"][1:] not in by_name:
                return
            node = by_name[node["values"][1:]]
        assert set(element.values) == set(filter(None, node["values"].split(", "))), element.name
        other_kind = "R" if element.name == "FileMetadata" else other_kind
        children = [child for child in node["children"] if child["only"] != other_kind]
        for mine, theirs in zip(element.children, children, strict=True):
            compare(mine, theirs, other_kind)

    compare(elements.ROOT, reference_tree(), "F")
    assert set(compared) == set(elements.LABELS)


def filled(element):
    if element.children:
        return {child.name: filled(child) for child in element.children}
    return datetime(2015, 1, 1) if element.kind == "date" else element.values[0] if element.values else "QUJD"


@pytest.mark.parametrize("kind", ["Record", "File"])
def test_metadata_can_hold_every_element(kind):
    content = elements.SIGNED_OBJECT.child("ObjectContent").child(kind)
    signed = {
        "@xmlns": elements.NAMESPACE,
        "ObjectMetadata": filled(elements.SIGNED_OBJECT.child("ObjectMetadata")),
        "ObjectContent": {kind: filled(content)},
    }
    [xml] = render(elements.SIGNED_OBJECT, signed)
    assert all(f"<{element.name} ".encode() in xml for element in content.walk())
    skeleton = b"".join(piece for piece in render(SIGNED_OBJECT, signed) if isinstance(piece, bytes))
    assert validate(parse_xml(skeleton.decode(), "all"), "all", whole=False) == []


def test_an_element_that_the_standard_lacks_is_never_dropped_in_silence():
    with pytest.raises(KeyError):
        render(elements.RECORD_METADATA, {"TitleCon": {"MainTitel": "x"}})


def test_extra_metadata_adds_to_what_repeats_and_completes_the_rest():
    base = {"TitleCon": {"MainTitle": "가"}, "CreationHistoryCon": {"RecordCreationSystem": "전자문서시스템"}}
    extra = {
        "TitleCon": {"AlternativeTitleCon": {"AlternativeTitleWords": "나"}},
        "CreationHistoryCon": {"CreationType": "생산"},
    }
    [xml] = render(elements.RECORD_METADATA, merge(elements.RECORD_METADATA, base, extra))
    assert [xml.decode().count(text) for text in ("<TitleCon", ">가<", ">나<", "<CreationHistoryCon", ">생산<")] == [
        1
    ] * 5
