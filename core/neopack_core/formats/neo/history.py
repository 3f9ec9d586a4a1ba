"""What each version of a package changed, and who signed it."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from neopack_core.formats.neo.editing import FIELDS
from neopack_core.formats.neo.elements import LABELS
from neopack_core.formats.neo.node import Node
from neopack_core.formats.neo.reader import Package, StoredComponent, Version
from neopack_core.formats.neo.seals import read_seal
from neopack_core.formats.signing import certificates
from neopack_core.plumbing.messages import Message

_FIELDS = {field.path: field for field in FIELDS}
# The extents follow from the files, and the history is compared an event at a time.
_DERIVED = ("StorageCon/ExtentCon/", "ManagementHistoryCon/")
# A record repeats its title here.
_OWN_TITLE = "StorageCon/StructureCon/StructureInfoCon/TargetObjectInfo"


@dataclass(frozen=True, slots=True)
class Change:
    """An empty ``before`` is an addition, and an empty ``after`` a removal."""

    what: Message | str
    before: str
    after: str


@dataclass(frozen=True, slots=True)
class Step:
    """One version. ``signer`` is who the certificate names: only verifying shows that it signed."""

    number: int
    created: str
    signer: str
    changes: tuple[Change, ...]

    def as_json(self) -> dict[str, object]:
        changes = [
            {
                "element": c.what.text("ko") if isinstance(c.what, Message) else c.what,
                "before": c.before,
                "after": c.after,
            }
            for c in self.changes
        ]
        return {"version": self.number, "created": self.created, "signer": self.signer, "changes": changes}


def history_of(package: Package) -> list[Step]:
    """From the first version to the latest."""
    steps = []
    for earlier, version in zip((None, *package.versions), package.versions, strict=False):
        seals = filter(None, map(read_seal, version.blocks))
        signer = ", ".join(certificates.holder(seal.certificate) for seal in seals)
        changes = (*_metadata_changes(earlier, version), *_file_changes(earlier, version)) if earlier else ()
        steps.append(Step(version.number, version.signed.text("ObjectMetadata/ObjectCreationDate"), signer, changes))
    return steps


def _values(metadata: Node) -> dict[str, list[str]]:
    values = defaultdict(list)
    pending = [(child.name, child) for child in reversed(metadata.children)]
    while pending:
        path, node = pending.pop()
        if node.value:
            values[path].append(node.value)
        pending += ((f"{path}/{child.name}", child) for child in reversed(node.children))
    return values


def _metadata_changes(earlier: Version, version: Version) -> Iterator[Change]:
    old, new = _values(earlier.metadata), _values(version.metadata)
    titles = ([earlier.metadata.text("TitleCon/MainTitle")], [version.metadata.text("TitleCon/MainTitle")])
    for path in dict.fromkeys([*new, *old]):
        before, after = _differences(old[path], new[path])
        if (before or after) and not path.startswith(_DERIVED) and (path, (before, after)) != (_OWN_TITLE, titles):
            name = path.rpartition("/")[2]
            what = _FIELDS[path].label if path in _FIELDS else LABELS.get(name, name)
            yield Change(what, ", ".join(before), ", ".join(after))
    before, after = _differences(_events(earlier), _events(version))
    yield from (Change(Message("revise.history"), event, "") for event in before)
    yield from (Change(Message("revise.history"), "", event) for event in after)


def _events(version: Version) -> list[str]:
    parts = ("EventType", "EventDescription", "EventAgentCon/EventPersonName", "EventDateTime")
    events = version.metadata.all("ManagementHistoryCon")
    return [" · ".join(filter(None, (*map(e.text, parts[:3]), e.text(parts[3]).replace("T", " ")))) for e in events]


def _differences(old: list[str], new: list[str]) -> tuple[list[str], list[str]]:
    return list((Counter(old) - Counter(new)).elements()), list((Counter(new) - Counter(old)).elements())


def _file_changes(earlier: Version, version: Version) -> Iterator[Change]:
    """A file is the same only if it is a link to the same bytes."""

    def identity(component: StoredComponent) -> object:
        return component.name, component.files[0].payload if component.files else None

    old, new = ({identity(c): c.name for c in each.components} for each in (earlier, version))
    yield from (Change(Message("revise.file"), name, "") for key, name in old.items() if key not in new)
    yield from (Change(Message("revise.file"), "", name) for key, name in new.items() if key not in old)
