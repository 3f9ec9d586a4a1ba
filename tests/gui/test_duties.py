"""The transfer wizard's last pages: the fill, the copies' progress, the virus check and what is still to be done."""

import threading

from neopack_core.jobs import transfer as main_job
from neopack_core.model import remembered
from neopack_core.steps.media import capacity
from neopack_gui.theme import Tone
from support.needs import sample
from support.papers import text_of


def test_a_fill_of_80_percent_is_offered_with_its_cost_and_remembered(office, open_wizard, clerk, monkeypatch):
    monkeypatch.setitem(capacity.DISCS, "dvd", 4_200_000)
    wizard = open_wizard(office.add(본문=office.file("도면.bin", b"\0\1" * 325_000)).add(본문="도면.bin", folder=2))
    page = clerk.go_to(wizard, wizard.media)
    assert "2 at 80%, or 1 when full" in page.fill_cost.text()
    clerk.click(page.advised_fill)
    clerk.wait(page.isComplete)
    assert (len(wizard.state.plan.media), page.advised_fill.isVisible()) == (2, False)
    assert page.validatePage()
    assert remembered.recall_preferences().fill_percent == 80


def test_choosing_the_output_folder_does_not_restart_the_copies(office, open_wizard, clerk, monkeypatch, tmp_path):
    starts, release, real = [], threading.Event(), main_job.preserve

    def slowly(*arguments, **named):
        starts.append(1)
        release.wait()
        return real(*arguments, **named)

    monkeypatch.setattr(main_job, "preserve", slowly)
    wizard = open_wizard(office.add())
    clerk.go_to(wizard, wizard.keys)
    try:
        clerk.next(wizard)
        clerk.wait(lambda: starts)
        wizard.media.use_output(str(tmp_path / "다른 곳"))
        wizard.media.chooser.fill.setValue(80)
    finally:
        release.set()
    clerk.wait(wizard.media.isComplete)
    assert (starts, wizard.state.out) == ([1], tmp_path / "다른 곳")
    assert wizard.state.plan.options.capacity == capacity.parse_capacity("dvd", 80)


def test_a_recorded_scan_reaches_the_papers_and_personal_numbers_the_last_banner(office, open_wizard, clerk):
    wizard = open_wizard(office.add(본문=office.file("명단.txt", b"850315-1234567")))
    page = clerk.go_to(wizard, wizard.media)
    assert page.scan.text() == "No virus check was made."
    clerk.click(page.declare_scan)
    dialog = page.scan_dialog
    clerk.enter(dialog.product, "V3")
    clerk.click(dialog.save)
    assert dialog.banner.tone is Tone.ERROR
    clerk.enter(dialog.definitions, "2026-03-02")
    clerk.click(dialog.save)
    done = clerk.go_to(wizard, wizard.summary)
    assert "V3(definitions:2026-03-02)" in text_of(wizard.state.out, "certificate.pdf")
    assert done.banner.tone is Tone.WARNING
    assert "Personal numbers were found in 1 open record" in done.banner.detail.text()


def test_a_copy_can_be_supplied_for_a_document_that_got_none(office, open_wizard, clerk):
    own = office.directory / office.file("도면.pdf", sample("documents/pdfa1b.pdf").read_bytes())
    wizard = open_wizard(office.add(본문=office.file("도면.dwg", b"AC1027" + bytes(50))))
    page = clerk.go_to(wizard, wizard.media)
    assert (page.banner.tone, page.tabs.count(), page.notes.summary.with_copy) == (Tone.WARNING, 2, 0)
    page.notes.supplied.emit(page.notes.table.current().component.original.path, own)
    clerk.wait(page.isComplete)
    assert page.notes.summary.with_copy == 1
    assert wizard.state.plan.review.folders[0].records[0].components[0].copy.path == own
