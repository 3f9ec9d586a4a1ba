"""The archive's rules for what a finished package says and holds, beyond its schema and its signatures."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace
from datetime import datetime

from neopack_core.formats.documents.condition import examine
from neopack_core.formats.neo.conditions import broken
from neopack_core.formats.neo.elements import LABELS
from neopack_core.formats.neo.node import Node
from neopack_core.formats.neo.reader import Package
from neopack_core.formats.neo.schema import label
from neopack_core.formats.neo.window import open_stored
from neopack_core.model.codes import Carrier, CreationType, Disclosure, Retention, Role
from neopack_core.model.identifiers import FolderId, RecordId
from neopack_core.plumbing.findings import Finding, error, warning
from neopack_core.plumbing.messages import Message
from neopack_core.steps.checks.contents import objections
from neopack_core.steps.sources.columns import Column

_RETENTIONS = {*Retention, *(retention.code for retention in Retention)}
_TIMES = "CreationHistoryCon/DateTimeCon/"

# C005's roles, as far as NEO has them. M13 also names a received record's handler 기안자.
_ROLES = {
    CreationType.PRODUCED: {Role.DRAFTER, Role.APPROVER, Role.REVIEWER},
    CreationType.RECEIVED: {Role.RECIPIENT, Role.DRAFTER},
}
_FOR_MANY = {"checks.conditions_unmet": "checks.conditions_unmet_by_many", "checks.party": "checks.party_of_many"}


def package_faults(package: Package) -> Iterator[Finding]:
    metadata, subject = package.metadata, package.subject
    folder_id = FolderId.parse(package.folder_id)
    record_id = None if package.is_folder else RecordId.parse(package.id)
    for text, parsed in {
        package.folder_id: folder_id,
        package.id: folder_id if package.is_folder else record_id,
    }.items():
        if text and parsed is None:
            yield error("A201", subject, Message("sources.bad_identifier", id=text))
    if folder_id and record_id and record_id.department != folder_id.department:
        yield error(
            "C006", subject, Message("checks.other_department", own=record_id.department, folder=folder_id.department)
        )
    if metadata.find("RightsCon/SecurityCon") and metadata.text("RightsCon/SecurityCon/SecurityLevel"):
        yield error("secret", subject, Message("checks.secret"))
    yield from _code_faults(metadata, subject)
    yield from _condition_faults(package, is_part=bool(record_id and record_id.part))
    yield from _date_faults(metadata, subject)
    if not package.is_folder:
        yield from _role_faults(metadata, subject)
        yield from _component_faults(package)
        yield from _content_faults(package)


def rolled_up(findings: Iterable[Finding]) -> list[Finding]:
    """The same findings, but with one warning for all the packages that depart from the standards in the same way."""
    kept: list[Finding] = []
    alike: dict[Hashable, list[Finding]] = defaultdict(list)
    for finding in findings:
        if finding.message.key in _FOR_MANY:
            alike[finding.message.key, *finding.message.params.values()].append(finding)
        else:
            kept.append(finding)
    for first, *others in alike.values():
        message = Message(_FOR_MANY[first.message.key], **first.message.params, count=len(others))
        kept.append(replace(first, message=message) if others else first)
    return kept


def _code_faults(metadata: Node, subject: str) -> Iterator[Finding]:
    for path, allowed in (
        ("RetentionPeriodCon/RetentionPeriod", _RETENTIONS),
        ("RightsCon/ExternalAccessCon/ExternalAccessControl", {*Disclosure, "1", "2", "3"}),
    ):
        if (value := metadata.text(path)) and value not in allowed:
            yield error("B202", subject, Message("neo.bad_code", element=label(path.rpartition("/")[2]), value=value))


def _condition_faults(package: Package, *, is_part: bool) -> Iterator[Finding]:
    """B203. What only warns is said once for the package, however many of its components lack it."""
    unmet = list(broken(package.metadata, [component.node for component in package.components], is_part=is_part))
    for rule in unmet:
        if rule.is_strict:
            yield error("B203", package.subject, Message("neo.missing", element=label(rule.element)))
    named = {f"{LABELS[rule.element]}({rule.clause})": rule for rule in unmet if not rule.is_strict}
    if lacking := [name for name, rule in named.items() if not rule.is_excluded]:
        yield warning("B203", package.subject, Message("checks.conditions_unmet", elements=", ".join(lacking)))
    if misplaced := [name for name, rule in named.items() if rule.is_excluded]:
        yield warning("B202", package.subject, Message("checks.not_for_this_record", elements=", ".join(misplaced)))


def _time(metadata: Node, name: str) -> datetime | None:
    try:
        return datetime.fromisoformat(metadata.text(_TIMES + name)).replace(tzinfo=None)
    except ValueError:  # absent, or the schema has reported it
        return None


def _date_faults(metadata: Node, subject: str) -> Iterator[Finding]:
    created, closed, registered = (_time(metadata, f"DateTime{name}") for name in ("Created", "Closed", "Registered"))
    if created and closed and created.year > closed.year:
        yield error("A206", subject, Message("checks.ends_before_start", start=created.year, end=closed.year))
    if created and registered and created > registered:
        yield error("C001", subject, Message("checks.after_registration", acted=created, registered=registered))


def _role_faults(metadata: Node, subject: str) -> Iterator[Finding]:
    """NEO's own notes expect a sender or a recipient beside the people, so those only warn."""
    creation_type = metadata.text("CreationHistoryCon/CreationType")
    allowed = next((roles for kind, roles in _ROLES.items() if kind == creation_type), None)
    roles = {node.value for node in metadata.all("CreatorCon/CreatorType")}
    for role in sorted(roles - allowed if allowed else ()):
        is_grave = role in (Role.APPROVER, Role.REVIEWER) or roles.isdisjoint(allowed or ())
        if is_grave:
            yield error("C005", subject, Message("checks.wrong_role", role=role, kind=creation_type))
        else:
            yield warning("C005", subject, Message("checks.party", role=role, kind=creation_type))


def _component_faults(package: Package) -> Iterator[Finding]:
    metadata, subject, components = package.metadata, package.subject, package.components
    extents = metadata.all("StorageCon/ExtentCon")
    stated = next((extent.text("Size") for extent in extents if extent.text("ExtentType") == "전자파일개수"), None)
    if not components and metadata.text("IsDigitalRecord") == Carrier.ELECTRONIC:
        yield error("C002", subject, Message("checks.no_components"))
    elif stated is not None and stated.lstrip("0") != str(len(components)).lstrip("0"):
        yield error("C002", subject, Message("checks.component_count", stated=stated, found=len(components)))
    for component in components:
        if len(component.files) == 1 and not component.node.find("ComponentMetadata/ComponentPreservationHistoryCon"):
            yield error("C003", subject, Message("checks.no_history", name=component.name))


def _content_faults(package: Package) -> Iterator[Finding]:
    remarks = package.metadata.all("DescriptionCon/DescriptionText")
    noted = any(remark.value.startswith(f"{Column.CONDITION}:") for remark in remarks)
    for component in package.components:
        for file in component.files:
            if (
                not file.payload
                or file.payload.size_bytes is None
                or file.size_bytes not in (None, file.payload.size_bytes)
            ):
                continue  # the verifier has reported it
            with open_stored(package, file) as stream:
                if stream is None:
                    yield warning(
                        "not-checked", package.subject, Message("checks.content_not_checked", name=component.name)
                    )
                    continue
                extension, condition = file.format_name.lower().lstrip("."), examine(stream)
            for found in objections(component.name, extension, file.payload.size_bytes, condition, noted=noted):
                yield Finding(found.code, found.severity, package.subject, found.message)
