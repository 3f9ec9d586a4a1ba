"""What a command hands back, and how it is printed."""

import json
import re
import sys
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from neopack_core.plumbing.findings import Finding, has_errors
from neopack_core.plumbing.messages import tr

DONE, ERRORS_FOUND, COULD_NOT_RUN = 0, 1, 2

# A title or a file name must not be able to steer the terminal.
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f]")


@dataclass(frozen=True, slots=True)
class Outcome:
    """``lines`` are for a person, and ``data`` is what ``--json`` gives beside the findings."""

    findings: Sequence[Finding] = ()
    lines: Sequence[str] = ()
    data: Mapping[str, object] = field(default_factory=dict)
    could_not_run: bool = False

    @property
    def status(self) -> int:
        return COULD_NOT_RUN if self.could_not_run else ERRORS_FOUND if has_errors(self.findings) else DONE


def print_json(outcome: Outcome) -> None:
    """Escaped to ASCII, which every reader decodes alike, unless the output is known to be UTF-8."""
    document = {"findings": [finding.as_json() for finding in outcome.findings], **outcome.data}
    text = json.dumps(document, ensure_ascii=sys.stdout.encoding.lower() != "utf-8", indent=1)
    print(text)


def print_text(outcome: Outcome) -> None:
    stream = sys.stderr if outcome.could_not_run else sys.stdout
    for finding in sorted(outcome.findings, key=lambda finding: finding.is_error):  # errors last, where the eye is
        label = tr("common.error" if finding.is_error else "common.warning")
        text = finding.text()
        named = finding.subject in text or (finding.place and finding.subject == str(finding.place.path))
        print(
            _CONTROL.sub(" ", f"{label} [{finding.code}] {'' if named else finding.subject + ': '}{text}"), file=stream
        )
    if outcome.findings and not outcome.could_not_run:
        counts = Counter(finding.is_error for finding in outcome.findings)
        print(tr("cli.counts", errors=counts[True], warnings=counts[False]))
    for line in outcome.lines:
        print(_CONTROL.sub(" ", line))
