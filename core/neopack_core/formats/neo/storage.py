"""StorageCon (M47): what a record or a folder consists of, how much there is of it, and where it lies."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

from neopack_core.formats.neo.render import Constant
from neopack_core.model.codes import Carrier, ComponentType
from neopack_core.model.records import Folder, Metadata, Record, Value

# M61 has four units for what is not a file. Any other thing is counted in pieces, and its own word is in the description.
_UNITS = {"장": "장", "매": "장", "쪽": "쪽", "면": "쪽", "페이지": "쪽", "건": "건", "점": "점"}


def folder_storage(records: Sequence[Record], other_volumes: Sequence[Folder]) -> Metadata:
    return _storage(records, [_structure("기록물건", records), _structure("기록물분철", other_volumes)])


def record_storage(record: Record, parts: Sequence[Record], agency_name: str) -> Metadata:
    """What has a place, and no other holder, is with the agency that sends it."""
    storage, holding = _storage([record], [_structure("기록물건", parts or [record])]), record.holding
    if holding.medium:
        storage["Medium"] = holding.medium
    boxes = dict.fromkeys(filter(None, (holding.box, *(enclosure.box for enclosure in record.enclosures))))
    if boxes or holding.shelf or holding.holder:
        details = ", ".join(filter(None, (holding.shelf, *(f"상자번호 {box}" for box in boxes))))
        storage["LocationCon"] = {"Location": holding.holder or agency_name, "StorageDetails": details}
    return storage


def enclosure_remarks(record: Record) -> Iterator[str]:
    """NEO has no component without a file, so the description names what travels apart."""
    for enclosure in record.enclosures:
        yield f"별송: {enclosure.kind}, {enclosure.quantity}" + (f", 상자번호 {enclosure.box}" if enclosure.box else "")
    if (quantity := record.holding.quantity) and quantity.unit not in _UNITS:
        yield f"비전자수량: {quantity}"


def _storage(records: Sequence[Record], structure: Sequence[Metadata | None]) -> dict[str, Value]:
    return {
        "TypeCon": {"RecordType": list(dict.fromkeys(record.type for record in records))},
        "ExtentCon": [_extent(*extent) for extent in _extents(records)],
        "StructureCon": structure,
    }


def _extents(records: Sequence[Record]) -> Iterator[tuple[str, int, str]]:
    components = [component for record in records for component in record.components]
    enclosures = sum(len(record.enclosures) for record in records)
    if components or enclosures:
        yield "기록물첨부수", enclosures + sum(c.type is ComponentType.ATTACHMENT for c in components), "건"
    if components:
        yield "전자기록용량", sum(c.original.size_bytes for c in components), "B"
        yield "전자파일개수", len(components), "건"
        yield "문서보존포맷변환개수", sum(c.copy is not None for c in components), "건"
    if pages := sum(record.pages or 0 for record in records if _has_electronic_pages(record)):
        yield "전자기록용량", pages, "쪽"
    physical: dict[str, int] = {}
    for record in records:
        for count, unit in _physical(record):
            physical[unit] = physical.get(unit, 0) + count
    yield from (("비전자기록용량", count, unit) for unit, count in physical.items())


def _has_electronic_pages(record: Record) -> bool:
    """Also a record that is hybrid only by its enclosures."""
    return record.carrier is Carrier.ELECTRONIC or (record.carrier is Carrier.MIXED and bool(record.enclosures))


def _physical(record: Record) -> Iterator[tuple[int, str]]:
    """A record on paper whose extent nobody gave is at least one record."""
    own = record.holding.quantity
    for quantity in filter(None, (own, *(enclosure.quantity for enclosure in record.enclosures))):
        yield quantity.count, _UNITS.get(quantity.unit, "점")
    if _has_electronic_pages(record):
        return
    if record.pages and not (own and _UNITS.get(own.unit) == "쪽"):
        yield record.pages, "쪽"
    elif not own:
        yield 1, "건"


@lru_cache(maxsize=256)
def _extent(kind: str, size: int, unit: str) -> Metadata:
    return Constant(ExtentType=kind, Size=size, Unit=unit)


def _structure(kind: str, members: Sequence[Folder | Record]) -> Metadata | None:
    targets = [{"TargetObjectID": str(member.id), "TargetObjectInfo": member.title} for member in members]
    return {"StructureType": kind, "StructureInfoCon": targets} if targets else None
