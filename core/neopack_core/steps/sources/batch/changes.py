"""수정이력: how a card's files and its disclosure changed before the transfer (NAK 31, M89)."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

from neopack_core.model.codes import ComponentType
from neopack_core.model.records import Component, Metadata
from neopack_core.steps.sources.batch.card import OWN_SECTIONS, Part, moment_in
from neopack_core.steps.sources.batch.people import route_of
from neopack_core.steps.sources.batch.vocabulary import code_meaning

_UNKNOWN = "알 수 없음"


@dataclass(frozen=True, slots=True)
class NewVersion:
    """``who`` and ``when`` are empty where the card does not say."""

    type: ComponentType
    version: str
    who: str = ""
    when: datetime | None = None

    def entry(self, who: str, when: datetime | None) -> Metadata:
        """NEO wants a person and a time, so these stand in for what is not known."""
        return {
            "ModificationType": "기록물내용 수정",
            "ModificationAgent": self.who or who or _UNKNOWN,
            "ModificationDateTime": self.when or when,
            "ModificationComponentType": self.type,
            "ModificationVersion": self.version,
        }


def new_versions(card: Part, components: Sequence[Component]) -> Iterator[NewVersion]:
    """Each version but the first. The first person on the route who has a version of the body made it."""
    makers: dict[tuple[int, ...], Part] = {}
    for section in route_of(card):
        if version := section.peek("contents_ver"):
            makers.setdefault(_order(version), section)
    bodies = [each.version for each in components if each.type is ComponentType.BODY]
    for version in _later([*bodies, *(section.peek("contents_ver") for section in makers.values())]):
        if maker := makers.get(_order(version)):
            yield NewVersion(ComponentType.BODY, version, maker.peek("agent_nm"), moment_in(maker.peek("opin_dtime")))
        else:
            yield NewVersion(ComponentType.BODY, version)
    by_name = defaultdict(list)
    for each in components:
        if each.type is ComponentType.ATTACHMENT:
            by_name[each.name].append(each.version)
    for versions in by_name.values():
        yield from (NewVersion(ComponentType.ATTACHMENT, version) for version in _later(versions))


def _order(version: str) -> tuple[int, ...]:
    """1 and 1.0 are one version, and 1.10 follows 1.9."""
    return tuple(map(int, re.findall("[0-9]{1,9}", re.sub(r"(\.0+)+$", "", version))))


def _later(versions: Sequence[str]) -> list[str]:
    distinct = {_order(version): version for version in reversed(versions)}
    return [distinct[key] for key in sorted(distinct)[1:]]


def disclosure_changes(card: Part) -> Iterator[Metadata]:
    """NAK 29-1 does not say whether an entry has the values before its change or after. The last one tells."""
    changes = sorted(
        card.sections("open_info"), key=lambda change: moment_in(change.peek("chng_dtime")) or datetime.min
    )
    changes = [change for change in changes if _openness(change)]
    earlier = [_openness(change) for change in changes]
    if earlier and earlier[-1] == _openness(card, *OWN_SECTIONS):
        earlier = [{"공개구분": _UNKNOWN}, *earlier[:-1]]
    for change, before in zip(changes, earlier, strict=True):
        if (who := change.peek("chng_user_nm")) and (when := moment_in(change.peek("chng_dtime"))):
            yield {
                "ModificationType": "공개여부 수정",
                "ModificationAgent": who,
                "ModificationDateTime": when,
                "PreviousModificationElement": [
                    {"ModificationElementName": name, "ModificationElementValue": text} for name, text in before.items()
                ],
            }


def _openness(part: Part, *within: str) -> dict[str, str]:
    code, grounds = part.peek("open_div_cd", *within), part.peek("open_limit_part", *within)
    if re.fullmatch("[YN]{8}", grounds):
        grounds = ", ".join(f"{number}호" for number, flag in enumerate(grounds, 1) if flag == "Y")
    until = moment_in(part.peek("open_limit_date", *within))
    stated = {
        "공개구분": code_meaning("open_div_cd", code) or code,
        "비공개사유": grounds,
        "공개제한부분": part.peek("part_open_rsn", *within),
        "공개예정일시": until.isoformat() if until else "",
    }
    return {name: text for name, text in stated.items() if text}
