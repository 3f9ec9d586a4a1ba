"""Tries the settings that concern the archive, before they are saved."""

from dataclasses import replace

from neopack_core.formats.neo.schema import load_schema
from neopack_core.model.settings import Codes, Settings
from neopack_core.plumbing.findings import Finding, Refusal, explain
from neopack_core.steps.checks.code_lists import open_code_lists
from neopack_core.steps.checks.sender import settings_faults


def archive_faults(settings: Settings) -> list[Finding]:
    """Each finding's subject is the key in the settings file."""
    faults = [fault for fault in settings_faults(settings) if fault.subject.startswith("archive.")]
    try:
        if settings.archive.schema:
            load_schema(settings.archive.schema)
    except (Refusal, OSError) as failure:
        faults.append(replace(explain(failure), subject="archive.schema"))
    for key, codes in (
        ("codes.departments", Codes(departments=settings.codes.departments)),
        ("codes.tasks", Codes(tasks=settings.codes.tasks)),
    ):
        faults += (replace(finding, subject=key) for finding in open_code_lists(codes).findings if finding.is_error)
    return faults
