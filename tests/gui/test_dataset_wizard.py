import sqlite3
import threading
from contextlib import closing

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox, QWizard

from neopack_core.jobs.datasets.export import job
from neopack_core.jobs.datasets.management import items, store
from neopack_core.jobs.datasets.management.items import SystemClass
from neopack_core.model import remembered
from neopack_core.model.settings import load_settings
from neopack_core.plumbing import clock
from neopack_core.plumbing.home import data_directory
from neopack_core.steps.sources.columns import Column
from neopack_gui.datasets.wizard import DatasetWizard
from neopack_gui.theme import Tone
from support import archivist, databases
from support.clerk import nameless_controls
from support.management import ONE_FUNCTION, TWO_FUNCTIONS, write_like_the_annex
from support.needs import sample
from support.office import neopack

TABLES = """
CREATE TABLE dept (id int PRIMARY KEY); INSERT INTO dept VALUES (1);
CREATE TABLE petition (id int PRIMARY KEY, dept int REFERENCES dept, scan text);
INSERT INTO petition VALUES (1, 1, '신청서.txt'), (2, 1, NULL)
"""


@pytest.fixture
def open_datasets(qtbot):
    wizards = []

    def open_():
        wizards.append(DatasetWizard())
        qtbot.addWidget(wizards[-1])
        wizards[-1].show()
        return wizards[-1]

    yield open_
    for wizard in wizards:
        wizard.done(0)


@pytest.fixture
def wizard(open_datasets):
    return open_datasets()


@pytest.fixture
def source(tmp_path):
    with closing(sqlite3.connect(tmp_path / "민원.db")) as connection:
        connection.executescript(TABLES)
    return tmp_path / "민원.db"


@pytest.fixture
def choose(monkeypatch):
    """Says what the system's file choosers will answer."""

    def answer(path):
        for name, chosen in (("choose_file", path), ("choose_new_file", path), ("choose_files", [path])):
            monkeypatch.setattr(f"neopack_gui.widgets.dialogs.{name}", lambda *_, chosen=chosen: chosen)
        return path

    return answer


@pytest.fixture
def filled_in(wizard, clerk, choose, tmp_path):
    """The wizard at its second page, with a complete table."""
    choose(write_like_the_annex(ONE_FUNCTION, tmp_path / "기준표.xlsx"))
    clerk.click(wizard.kind.open)
    clerk.go_to(wizard, wizard.source)
    return wizard


def arrive(clerk, wizard, page):
    """Presses Next, after which some pages first work."""
    here = wizard.currentPage()
    clerk.next(wizard)
    clerk.wait(lambda: not (here.worker.is_busy or page.worker.is_busy))
    assert wizard.currentPage() is page, here.banner.headline.text()
    assert nameless_controls(wizard) == []
    return page


def connect_to_file(clerk, wizard, path):
    wizard.source.product.setCurrentText("SQLite")
    clerk.enter(wizard.source.file, path)
    return arrive(clerk, wizard, wizard.scope)


def start_export(clerk, wizard, out):
    page = clerk.go_to(wizard, wizard.export)
    clerk.enter(page.timespan, "2020-2025")
    clerk.enter(page.out, out)
    clerk.click(page.start)
    return page


def form_alone(clerk, wizard):
    clerk.click(wizard.kind.choices[SystemClass.OWN_BUSINESS])
    clerk.next(wizard)
    clerk.click(wizard.source.later)
    return arrive(clerk, wizard, wizard.form)


def test_a_clerk_gets_from_a_database_to_a_signed_record(filled_in, source, office, clerk, tmp_path):
    wizard = filled_in
    remembered.remember_settings(load_settings(office.settings))
    remembered.remember_preferences(remembered.Preferences(copies=False))
    office.file("upload/신청서.txt", b"scan")
    scope = connect_to_file(clerk, wizard, source)
    scope.items["main", "dept"].setCheckState(0, Qt.CheckState.Unchecked)
    assert "1 of 2 tables" in scope.count.text()
    scope.tree.setCurrentItem(scope.items["main", "petition"])
    clerk.click(scope.add)
    clerk.wait(lambda: not scope.worker.is_busy)
    scope.dialog.column.setCurrentText("scan")
    clerk.enter(scope.dialog.root, office.directory / "upload")
    clerk.click(scope.dialog.add)

    page = start_export(clerk, wizard, tmp_path / "민원")
    clerk.wait(lambda: page.banner.tone)
    assert ["dept" in finding.text() for finding in page.findings.table.rows.values] == [True]
    assert databases.read_siard(tmp_path / "민원.siard")["petition"].rows == [
        ["1", "1", "신청서.txt"],
        ["2", "1", None],
    ]
    view = arrive(clerk, wizard, wizard.preview).view
    clerk.wait(lambda: len(view.rows.rows) == 2)
    assert view.verdict.tone is Tone.GOOD

    media = arrive(clerk, wizard, wizard.media)
    assert media.fields[Column.RETENTION].currentText() == "10년"
    assert [media.fields[name].text() for name in (Column.YEAR, Column.END_YEAR)] == ["2020", "2025"]
    assert ("Task name" in media.unstated.text(), "Date “2025-12-31”" in media.unstated.text()) == (True, True)
    clerk.enter(media.fields[Column.TASK], "민원 처리")
    clerk.enter(media.fields[Column.END_YEAR], "2024")
    assert ("Task name" in media.unstated.text(), media.fields[Column.CREATED].text()) == (False, "2024-12-31")
    clerk.click(media.sign)
    assert "Department code" in media.banner.headline.text()
    typed = {Column.DEPARTMENT_CODE: "1234568", Column.TASK_ID: "AA000120", Column.FOLDER_SERIAL: 1, Column.SERIAL: 7}
    for name, text in typed.items():
        clerk.enter(media.fields[name], text)
    clerk.click(media.sign)
    clerk.wait(lambda: wizard.handover.opened)
    transfer = wizard.handover.opened
    assert not wizard.isVisible()
    clerk.enter(clerk.go_to(transfer, transfer.media).out, office.out)
    assert clerk.go_to(transfer, transfer.summary).packed.text() == "1"
    archivist.receive(office.out, year=clock.now().year)
    [package] = office.packages("DET")
    assert "데이터세트" in {element.text for element in archivist.parse(package).iter()}
    assert {"민원.siard", "민원_attachments.zip", "관리기준표.pdf"} <= set(archivist.texts(package, "ComponentTitle"))
    clerk.click(transfer.button(QWizard.FinishButton))
    assert wizard.isVisible()


def test_an_archive_at_hand_goes_on_media_as_plain_files(filled_in, clerk, tmp_path):
    wizard, archive = filled_in, tmp_path / "a.siard"
    archive.write_bytes(sample("siard/teams-postgres-2.2.siard").read_bytes())
    clerk.click(wizard.source.existing)
    clerk.enter(wizard.source.file, f'"{archive}"')
    arrive(clerk, wizard, wizard.form)
    media = clerk.go_to(wizard, wizard.media)
    clerk.click(media.plain)
    clerk.click(media.write)
    clerk.wait(lambda: media.banner.tone)
    assert media.banner.tone is Tone.GOOD, media.banner.headline.text()
    assert [path.read_bytes() for path in (tmp_path / "a_media").rglob("a.siard")] == [archive.read_bytes()]
    assert neopack("verify", next(tmp_path.glob("a_media/images/*.iso"))).status == 0
    clerk.click(media.burn)
    assert wizard.handover.opened.isVisible()


def test_a_faulty_archive_goes_no_further_than_its_check(filled_in, clerk):
    wizard = filled_in
    clerk.click(wizard.source.existing)
    clerk.enter(wizard.source.file, sample("siard/sample-2.1.siard"))
    arrive(clerk, wizard, wizard.form)
    view = arrive(clerk, wizard, wizard.preview).view
    clerk.wait(view.verdict.isVisible)
    assert (view.verdict.tone, clerk.forward(wizard).isEnabled()) == (Tone.ERROR, False)


def test_kinds_c_and_d_are_explained_and_lead_nowhere(wizard, clerk):
    assert not clerk.forward(wizard).isEnabled()
    for kind, words in zip(SystemClass, ("is managed", "is managed", "own procedure", "no dataset"), strict=True):
        clerk.click(wizard.kind.choices[kind])
        assert words in wizard.kind.consequence.headline.text()
        assert clerk.forward(wizard).isEnabled() == (kind in "AB")


@pytest.mark.parametrize("example", [ONE_FUNCTION, TWO_FUNCTIONS], ids=["A.1", "A.2"])
def test_a_worked_example_can_be_typed_in_whole(example, wizard, clerk, choose, tmp_path):
    page, earlier = form_alone(clerk, wizard), None
    for heading, rows in example:
        area = int(heading[0]) - 1 if heading[0].isdigit() else 6
        page.tabs.setCurrentIndex(area)
        if area == earlier:
            clerk.wait(page.more.isVisible)
            clerk.click(page.more)
        for field, (_, _, answer) in zip(page.forms[-1].fields.values(), rows, strict=True):
            field.text.insertPlainText(answer)
        earlier = area
    assert page.status.text() == "Every required item is filled in."
    expected = store.load_table(write_like_the_annex(example, tmp_path / "부속서.xlsx"))
    for extension, button in page.savers.items():
        choose(tmp_path / "표")
        clerk.click(button)
        clerk.wait(lambda: not page.worker.is_busy)
        saved = tmp_path / f"표.{extension}"
        assert saved.read_bytes().startswith(b"%PDF") if extension == "pdf" else store.load_table(saved) == expected


def test_an_agency_adds_items_of_its_own_and_they_are_read_back(wizard, clerk, qtbot, choose, tmp_path):
    page = form_alone(clerk, wizard)
    form = page.forms[0]
    for name in ("내부  관리번호", "지울 항목"):
        form.new_name.setText(name)
        qtbot.keyClick(form.new_name, Qt.Key.Key_Return)
    assert (wizard.currentPage(), page.banner.tone, nameless_controls(wizard)) == (page, None, [])
    form.fields["내부 관리번호"].text.insertPlainText("정보-12")
    clerk.wait(form.removers["지울 항목"].isVisible)
    clerk.click(form.removers["지울 항목"])
    form.new_name.setText("시스템 명")
    clerk.click(form.add)
    box = form.findChild(QMessageBox)
    assert "already has an item" in box.text()
    box.close()
    for extension in ("toml", "xlsx"):
        choose(tmp_path / "표")
        clerk.click(page.savers[extension])
        clerk.wait(lambda: not page.worker.is_busy)
        section = store.load_table(tmp_path / f"표.{extension}")[0].sections[0]
        assert [(name, section.answer(name).text) for name in section.added_names] == [("내부 관리번호", "정보-12")]


def test_only_the_products_that_this_pc_can_reach_are_offered(open_datasets, monkeypatch):
    monkeypatch.setattr(
        "neopack_core.jobs.datasets.export.drivers.odbc_driver", lambda d: None if d.port == 8629 else "x"
    )
    page = open_datasets().source
    offered = [page.product.itemData(index) for index in range(page.product.count())]
    assert ("oracle" in offered, "tibero" in offered) == (True, False)
    assert "no 64-bit ODBC driver for Tibero" in page.lacking.text()


def test_an_unfinished_table_is_pointed_out_and_never_reaches_the_media(wizard, source, clerk, tmp_path):
    clerk.click(wizard.kind.choices[SystemClass.OWN_BUSINESS])
    clerk.next(wizard)
    connect_to_file(clerk, wizard, source)
    page = arrive(clerk, wizard, wizard.form)
    page.tabs.setCurrentIndex(5)
    assert page.forms[0].fields[items.SCOPE_TABLES.name].text.toPlainText() == "dept, petition"
    assert wizard.state.table.text(items.PRODUCT).startswith("SQLite")
    clerk.next(wizard)
    assert (wizard.currentPage(), page.banner.tone, page.tabs.currentIndex()) == (page, Tone.WARNING, 0)
    clerk.enter(arrive(clerk, wizard, wizard.export).owner, "가람시청")
    start_export(clerk, wizard, tmp_path / "a.siard")
    media = clerk.go_to(wizard, wizard.media)
    assert (media.banner.tone, media.sign.isVisible(), media.write.isVisible()) == (Tone.ERROR, False, False)
    clerk.click(media.mend)
    assert wizard.currentPage() is page
    assert clerk.go_to(wizard, wizard.export).isComplete(), "the export need not be repeated"


def test_what_was_typed_and_attached_is_there_after_closing(open_datasets, clerk, choose, tmp_path):
    first = open_datasets()
    page = form_alone(clerk, first)
    page.tabs.setCurrentIndex(2)
    page.forms[0].fields["시스템명"].text.insertPlainText("민원")
    choose(tmp_path / "ERD.pdf")
    clerk.wait(page.forms[0].isVisible)
    clerk.click(page.forms[0].fields["개발 산출물"].attach)
    first.reject()
    second = open_datasets()
    clerk.click(second.kind.resume)
    clerk.wait(second.kind.isComplete)
    assert (second.state.table.text(items.SYSTEM_NAME), second.state.table.files) == ("민원", [tmp_path / "ERD.pdf"])


def test_starting_another_table_keeps_the_earlier_one(open_datasets, clerk):
    for agency in ("가람시청", "나루군청"):
        wizard = open_datasets()
        form_alone(clerk, wizard).forms[0].fields["기관명"].text.insertPlainText(agency)
        wizard.reject()
    kept = {store.load_table(path)[0].text(items.AGENCY) for path in data_directory().glob("management-tables/*")}
    assert (kept, store.load_table(store.last_draft())[0].text(items.AGENCY)) == ({"가람시청", "나루군청"}, "나루군청")


def test_a_table_opened_over_typed_answers_asks_first(wizard, clerk, choose, tmp_path):
    page = form_alone(clerk, wizard)
    page.forms[0].fields["기관명"].text.insertPlainText("나루군청")
    choose(write_like_the_annex(TWO_FUNCTIONS, tmp_path / "기준표.xlsx", "B"))
    clerk.click(page.open)
    clerk.wait(lambda: page.findChild(QMessageBox))
    assert wizard.state.table.text(items.AGENCY) == "나루군청"
    box = page.findChild(QMessageBox)
    clerk.click(next(each for each in box.buttons() if box.buttonRole(each) == QMessageBox.AcceptRole))
    assert page.forms[0].fields["기관명"].text.toPlainText() == "가람시청"
    clerk.back(wizard)
    clerk.back(wizard)
    assert wizard.kind.choices[SystemClass.SHARED_BUSINESS].isChecked()


def test_escape_stops_an_export_and_leaves_no_file(filled_in, source, clerk, qtbot, tmp_path, monkeypatch):
    wizard, has_pressed, write_table = filled_in, threading.Event(), job.write_table
    monkeypatch.setattr(job, "write_table", lambda *given: has_pressed.wait(60) and write_table(*given))
    connect_to_file(clerk, wizard, source)
    page = start_export(clerk, wizard, tmp_path / "out" / "a.siard")
    qtbot.keyClick(wizard, Qt.Key.Key_Escape)
    has_pressed.set()
    clerk.wait(lambda: page.banner.tone)
    assert ("stopped" in page.banner.headline.text(), wizard.isVisible()) == (True, True)
    assert list(tmp_path.glob("out/*")) == []


def test_a_server_is_asked_again_after_a_wrong_password_which_is_never_stored(filled_in, clerk, tmp_path):
    wizard, page = filled_in, filled_in.source
    with databases.postgres_server() as server:
        page.port.setValue(server.port)
        given = ("127.0.0.1", server.create(TABLES), databases.USER, "wr0ng")
        for field, text in zip((page.host, page.database, page.user, page.password), given, strict=True):
            clerk.enter(field, text)
        arrive(clerk, wizard, page)
        assert page.banner.tone is Tone.ERROR
        clerk.enter(page.password, databases.PASSWORD)
        arrive(clerk, wizard, wizard.scope)
        start_export(clerk, wizard, tmp_path / "a.siard")
        clerk.go_to(wizard, wizard.preview)
    assert list(databases.read_siard(tmp_path / "a.siard")) == ["dept", "petition"]
    wizard.reject()
    kept = b"".join(path.read_bytes() for path in data_directory().rglob("*") if path.is_file())
    assert ("가람시청".encode() in kept, databases.PASSWORD.encode() in kept) == (True, False)
