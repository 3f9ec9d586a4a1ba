"""Gives components their format, and their preservation copy (문서보존포맷) or the reason for none."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from neopack_core.findings import Finding, warning
from neopack_core.messages import Message
from neopack_core.preservation.cache import Entry
from neopack_core.preservation.condition import PDF, UNKNOWN_TYPE
from neopack_core.preservation.convert import Method
from neopack_core.preservation.copies import check_copies, make_copies
from neopack_core.preservation.failure import Failure
from neopack_core.preservation.identify import PDFA_1B, Format, identify_all
from neopack_core.progress import Progress
from neopack_core.records.model import Component, Content

# M171 gives the words. They go into the package, and so are Korean whatever language the clerk works in.
_SUCCESS = "문서보존포맷변환 성공"
_HISTORIES = {
    Method.CONVERTED: _SUCCESS,
    Method.PAGE_IMAGES: f"{_SUCCESS}(쪽을 이미지로 변환하여 텍스트 정보 없음)",
    Method.ALREADY: f"{_SUCCESS}(원문이 PDF/A-1이므로 별도 사본 없음)",
}


class Preserver:
    """Does the work for all the components at once, on all cores, and then describes each.

    Without ``convert`` no copy is made, and those that the clerk brought are still checked.
    """

    def __init__(self, components: Sequence[Component], progress: Progress, *, convert: bool) -> None:
        # Siegfried takes longer over a file that nothing recognised than packing it does, so only a conversion asks it.
        known = (c.original for c in components if convert or c.original.media_type != UNKNOWN_TYPE)
        self._formats = identify_all(known, progress)
        self._levels = levels = check_copies((component.copy for component in components if component.copy), progress)
        wanting = (c.original for c in components if not c.copy or isinstance(levels[c.copy.path], Failure))
        self._outcomes: Mapping[Path, Entry | Failure] = make_copies(wanting, progress) if convert else {}

    def preserved(self, component: Component, subject: object, findings: list[Finding]) -> Component:
        """Adds a warning to ``findings`` if it is left without a copy."""
        if known := self._formats.get(component.original.path):
            component = replace(component, original=_described(component.original, known))
        if component.copy:
            level = self._levels[component.copy.path]
            if isinstance(level, str):
                known = PDFA_1B if level == "1b" else replace(PDFA_1B, version=level, puid="fmt/95")
                copy = _described(component.copy, known)
                return replace(component, copy=copy, conversion=component.conversion or _SUCCESS)
            message = Message("preservation.own_copy_refused", name=component.copy.path.name, why=level.message)
            findings.append(warning("own-copy", subject, message))
            component = replace(component, copy=None, conversion=_history(level))
        outcome = self._outcomes.get(component.original.path)
        return _with_outcome(component, outcome, subject, findings) if outcome else component


def _with_outcome(
    component: Component, outcome: Entry | Failure, subject: object, findings: list[Finding]
) -> Component:
    if isinstance(outcome, Failure):
        message = Message(
            "preservation.no_copy", name=component.name, why=outcome.message, remedy=outcome.reason.remedy
        )
        findings.append(warning("no-copy", subject, message))
        return replace(component, conversion=_history(outcome))
    method = Method(outcome.method)
    if method is Method.PAGE_IMAGES:
        findings.append(warning("page-images", subject, Message("preservation.page_images", name=component.name)))
    if outcome.path is None:
        return replace(component, conversion=_HISTORIES[method])
    state = outcome.path.stat()
    copy = Content(outcome.path, state.st_size, state.st_mtime_ns, "pdf", media_type=PDF.media_type)
    return replace(component, copy=_described(copy, PDFA_1B), conversion=_HISTORIES[method])


def _history(failure: Failure) -> str:
    return f"문서보존포맷변환 실패(사유: {failure.reason.message.text('ko')})"


def _described(content: Content, known: Format) -> Content:
    """The standard's 포맷명 is the extension, so the format's real name goes where it says how to read the file."""
    extra = {"FileRendering": {"RenderingText": str(known)}, **(content.extra or {})}
    return replace(content, format_version=known.version or content.format_version, extra=extra)
