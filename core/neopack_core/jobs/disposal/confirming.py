"""Which of its own copies the agency must destroy once the archive has accepted them (시행령 제44조⑥⑦).

It only lists them, and records who confirmed that they are gone. Nothing here deletes a file.
"""

from collections import defaultdict
from collections.abc import Collection
from datetime import date

from neopack_core.formats.archive_messages import kinds
from neopack_core.jobs.disposal.model import AcceptedFolder, Disposal, shown
from neopack_core.jobs.disposal.rules import Run, Survey
from neopack_core.ledger import holdings, queries, store
from neopack_core.ledger.holdings import Destruction
from neopack_core.ledger.model import Sending, key_of
from neopack_core.plumbing import clock
from neopack_core.plumbing.findings import Finding, Refusal, error
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress


def list_disposal(progress: Progress, only: Collection[str] = ()) -> Disposal:
    """Of all that awaits destruction, or ``only`` of these folders."""
    progress.start(Message("disposal.looking"))
    with store.reading() as ledger:
        folders = _folders(ledger, only)
        if not folders:
            return Disposal()
        runs = [_run(ledger, sending) for sending in queries.sendings(ledger, kinds.TRANSLIST)]
        survey = Survey(folders, holdings.destructions(ledger).keys(), runs)
        claims, traced = list(holdings.claims(ledger)), holdings.traced(ledger)
    for run in runs:
        # Also a run with nothing accepted, since its records may share a file with one that is.
        if run.sending.id not in traced and not all(key_of(entry.id) in survey.done for entry in run.entries):
            claims += ((run.sending.id, claim) for claim in survey.trace(run, progress))
        survey.add_output(run)
    for sending, claim in claims:
        survey.add_claim(sending, claim)
    survey.doubt(runs, claims)
    return survey.result(progress)


def confirm_destruction(
    person: str, day: date, progress: Progress, only: Collection[str] = ()
) -> tuple[list[AcceptedFolder], list[Finding]]:
    """Enters it for each folder of which nothing that may go is left. Each other folder is an error."""
    if not (person := " ".join(person.split())) or not person.isprintable():
        raise Refusal("bad-option", "", Message("disposal.needs_person"))
    disposal = list_disposal(progress, only)
    if not disposal.folders:
        raise Refusal("nothing-to-do", "", Message("disposal.nothing"))
    earliest = max(folder.accepted for folder in disposal.folders)
    if not min(earliest, clock.now().date()) <= day <= clock.now().date():
        raise Refusal("bad-option", day, Message("disposal.bad_day", day=day, accepted=earliest))
    left = defaultdict(list)
    for file in disposal.may_go:
        for key in file.folders:
            left[key].append(file.path)
    confirmed, findings = [], []
    for folder in disposal.folders:
        if paths := left.get(key_of(folder.id)):
            message = Message("disposal.still_there", title=folder.title, count=len(paths), path=shown(paths[0]))
            findings.append(error("not-destroyed", folder.id, message))
        else:
            confirmed.append(folder)
    with store.writing() as ledger:
        holdings.note_destruction(ledger, (e for folder in confirmed for e in folder.entries), Destruction(person, day))
    return confirmed, findings


def _run(ledger: store.Ledger, sending: Sending) -> Run:
    media = queries.media(ledger, sending.id)
    has_left = any(medium.copies for medium in media) or any(queries.receipted(ledger, sending.id))
    return Run(sending, queries.entries_of(ledger, sending.id), media, has_left)


def _folders(ledger: store.Ledger, only: Collection[str]) -> list[AcceptedFolder]:
    members = defaultdict(list)
    for entry in holdings.awaiting_destruction(ledger):
        members[key_of(entry.folder)].append(entry)
    for name in only:
        if key_of(name) not in members:
            raise Refusal("unknown-id", name, Message("disposal.not_awaiting", id=name))
    wanted = set(map(key_of, only)) or members.keys()
    return [
        AcceptedFolder(own[0].folder, own[0].folder_title, holdings.accepted_on(ledger, own[0]), tuple(own))
        for key, own in members.items()
        if key in wanted
    ]
