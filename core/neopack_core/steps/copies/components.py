"""Gives components their format, and their preservation copy (문서보존포맷) or the reason for none."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from neopack_core.formats.documents.cache import Entry
from neopack_core.formats.documents.condition import PDF, UNKNOWN_TYPE
from neopack_core.formats.documents.convert import Method
from neopack_core.formats.documents.failure import Failure, Flaw, Reason
from neopack_core.formats.documents.identify import PDFA_1B, Format, identify_all
from neopack_core.formats.documents.outcomes import Outcome, Standing
from neopack_core.model import conversion
from neopack_core.model.records import Component, Content, Metadata
from neopack_core.model.settings import Converter
from neopack_core.plumbing.findings import Finding, warning
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.copies.converting import make_copies
from neopack_core.steps.copies.own_copies import Accepted, Likeness, judge_copies

_ARCHIVES = frozenset({"zip", "siard", "7z", "gz", "tgz"})
_NEVER_TRIED = (Reason.UNSUPPORTED, Reason.NO_OFFICE, Reason.TOO_LARGE)
_NO_CONVERTER = Converter()


class Preserver:
    """Does the work for all the components at once, on all cores, and then describes each.

    Without ``convert`` no copy is made, and those that the clerk brought are still checked. What the agency's own
    ``converter`` fails on goes to ours.
    """

    def __init__(
        self,
        components: Sequence[Component],
        progress: Progress,
        *,
        convert: bool,
        converter: Converter = _NO_CONVERTER,
    ) -> None:
        # Siegfried takes longer over a file that nothing recognised than packing it does, so only a conversion asks it.
        known = (c.original for c in components if convert or c.original.media_type != UNKNOWN_TYPE)
        self._formats = identify_all(known, progress)
        self._own = judge_copies(((c.original, c.copy) for c in components if c.copy), progress)
        bare = (c for c in components if not c.copy or isinstance(self._own[c.original.path, c.copy.path], Failure))
        wanting = [component.original for component in bare] if convert else []
        formats = {name.lower().lstrip(".") for name in converter.formats}
        chosen = [content for content in wanting if content.format_name.lower() in formats]
        self._agency = make_copies(chosen, progress, converter.command) if chosen else {}
        rest = [content for content in wanting if not isinstance(self._agency.get(content.path), Entry)]
        self._made: Mapping[Path, Entry | Failure] = self._agency | (make_copies(rest, progress) if rest else {})
        self.outcomes: list[Outcome] = []

    def preserved(self, component: Component, subject: object, findings: list[Finding]) -> Component:
        """Adds to ``findings`` what the clerk should know of its copy, and to ``outcomes`` how it came out."""
        if known := self._formats.get(component.original.path):
            component = replace(component, original=_described(component.original, known))
        if not component.copy and component.original.path not in self._made:
            return component
        said: list[tuple[str, Message]] = []
        standing, reason = None, None
        if component.copy:
            component = self._with_own_copy(component, component.copy, said)
        if component.copy:
            standing = Standing.SUPPLIED
        elif made := self._made.get(component.original.path):
            theirs = self._agency.get(component.original.path)
            if isinstance(theirs, Failure):
                said.append(("converter", Message("copies.converter_failed", name=component.name, why=theirs.message)))
            if isinstance(made, Failure):
                component, standing = _without_copy(component, made, said)
                reason = made.reason if standing is Standing.MISSING else None
            else:
                component, standing = _with_copy(component, made, said, is_agencys=made is theirs)
        warnings = tuple(warning(code, subject, message) for code, message in said)
        findings += warnings
        if standing:
            self.outcomes.append(Outcome(str(subject), component, standing, reason, warnings))
        return component

    def _with_own_copy(self, component: Component, copy: Content, said: list[tuple[str, Message]]) -> Component:
        verdict = self._own[component.original.path, copy.path]
        if isinstance(verdict, Failure):
            message = Message("copies.own_refused", name=copy.path.name, original=component.name, why=verdict.message)
            said.append(("own-copy", message))
            return replace(component, copy=None, conversion="")
        if verdict.likeness is not Likeness.SAME:
            said.append(("own-copy", Message("copies.own_doubted", name=copy.path.name, why=_compared(verdict))))
        known = PDFA_1B if verdict.level == "1b" else replace(PDFA_1B, version=verdict.level, puid="fmt/95")
        history = f"{conversion.supplied()}; {_compared(verdict).text('ko')}"
        return replace(component, copy=_described(copy, known), conversion=history)


def _compared(verdict: Accepted) -> Message:
    return Message(f"copies.compared_{verdict.likeness.value}", letters=verdict.lacking)


def _without_copy(
    component: Component, failure: Failure, said: list[tuple[str, Message]]
) -> tuple[Component, Standing]:
    reason = failure.reason
    # The history goes into the package, and so is Korean whatever language the clerk works in.
    words = conversion.not_tried if reason in _NEVER_TRIED else conversion.failed
    component = replace(component, conversion=words(reason.message.text("ko")))
    if reason is Reason.UNSUPPORTED and component.original.format_name.lower() in _ARCHIVES:
        return component, Standing.NEEDLESS
    said.append(
        ("no-copy", Message("preservation.no_copy", name=component.name, why=failure.message, remedy=reason.remedy))
    )
    return component, Standing.MISSING


def _with_copy(
    component: Component, made: Entry, said: list[tuple[str, Message]], *, is_agencys: bool
) -> tuple[Component, Standing]:
    if made.path is None or made.method == Method.ALREADY:
        history = conversion.not_tried("원문이 PDF/A-1이므로 별도 사본 없음")
        return replace(component, conversion=history), Standing.ALREADY
    for defect in made.defects:
        code = "page-images" if defect.kind is Flaw.PAGE_IMAGES else "copy-defect"
        said.append((code, Message("copies.defect", name=component.name, what=defect.message)))
    notes = ["기관의 변환 프로그램 사용"] * is_agencys + [defect.message.text("ko") for defect in made.defects]
    state = made.path.stat()
    copy = Content(made.path, state.st_size, state.st_mtime_ns, "pdf", media_type=PDF.media_type)
    history = conversion.converted("; ".join(notes))
    return replace(component, copy=_described(copy, PDFA_1B), conversion=history), Standing.MADE


@lru_cache(maxsize=256)  # one for each format, and not for each file
def _rendering(known: Format) -> Metadata:
    return {"FileRendering": {"RenderingText": str(known)}}


def _described(content: Content, known: Format) -> Content:
    """The standard's 포맷명 is the extension, so the format's real name goes where it says how to read the file."""
    extra = {**_rendering(known), **content.extra} if content.extra else _rendering(known)
    return replace(content, format_version=known.version or content.format_version, extra=extra)
