"""From an export and its downloads, or a shared drive, to verified images, in the real wizard."""

import shutil

import pytest
from PySide6.QtCore import QItemSelection, QItemSelectionModel, QMimeData, QPointF, Qt
from PySide6.QtGui import QDropEvent, QGuiApplication
from PySide6.QtWidgets import QComboBox, QMessageBox

from neopack_core.steps.checks.mending import Remedy
from neopack_core.steps.sources.columns import Column
from neopack_gui.theme import Tone
from neopack_gui.transfer.files_page import DRAGGED
from support.clerk import Clerk, nameless_controls
from support.exports import Export, a_year_of, write_table
from support.needs import SHARED, need
from support.office import neopack


class CountingClerk(Clerk):
    """Every click, entry, drop and paste is one action."""

    actions = 0

    def click(self, button):
        self.actions += 1
        super().click(button)

    def enter(self, field, text):
        self.actions += 1
        super().enter(field, text)

    def drop(self, widget, *paths):
        self.actions += len(paths)
        super().drop(widget, *paths)


def paste(clerk, page, rows):
    QGuiApplication.clipboard().setText("".join("\t".join(row) + "\r\n" for row in rows))
    clerk.click(page.paste)
    idle(clerk, page)


def idle(clerk, page):
    clerk.wait(lambda: not page.worker.is_busy)


def cell(page, row, column):
    return page.table.cells.index(row, page.table.cells.grid.columns.index(column))


def cells(page, column):
    return [row.values.get(column, "") for row in page.table.cells.grid.rows]


def choose(box, text):
    box.setCurrentIndex(next(index for index in range(box.count()) if text in box.itemText(index)))
    box.activated.emit(box.currentIndex())


def finish(clerk, wizard):
    """What the verified images hold."""
    clerk.go_to(wizard, wizard.summary)
    images = sorted((wizard.state.report.out / "images").glob("*.iso"))
    assert images
    assert [neopack("verify", image).errors for image in images] == [[]] * len(images)
    return neopack("show", wizard.state.report.out).json["folders"]


def test_a_thousand_records_reach_verified_images_in_thirty_actions(office, open_home, qtbot):
    """On a PC that remembers nothing: the agency and both keys are entered too."""
    export, table = a_year_of(office, records=1000, cards=20)
    clerk, home = CountingClerk(qtbot), open_home()
    clerk.click(home.tiles["transfer"])
    clerk.wait(lambda: home.opened)
    wizard = home.opened
    for field, text in zip(
        wizard.agency.fields.values(), ("B100777", "가람중학교", "행정실", "주무관", "김기록"), strict=True
    ):
        clerk.enter(field, text)
    clerk.drop(clerk.go_to(wizard, wizard.sources), export.path, export.downloads)
    paste(clerk, clerk.go_to(wizard, wizard.folders), table)
    keys = clerk.go_to(wizard, wizard.keys)
    clerk.enter(keys.agency.path, office.directory / "keys" / "agency.p12")
    clerk.enter(keys.system.path, office.directory / "keys" / "system.p12")
    clerk.next(wizard)
    clerk.wait(lambda: wizard.currentPage() is wizard.media)
    media = wizard.media
    clerk.click(media.copies)  # only to keep the test short
    clerk.enter(media.out, office.out)
    folders = finish(clerk, wizard)
    print(f"{clerk.actions} actions")
    assert clerk.actions <= 30
    assert sorted(len(folder["records"]) for folder in folders) == [50] * 20
    assert sum(len(record["files"]) for folder in folders for record in folder["records"]) == 1333
    assert {folder["id"].split("-")[2]: folder["title"] for folder in folders}["ZZ100007"] == "과제 7"


@pytest.fixture
def three_cards(office):
    export = Export(office)
    for number, (card, retention) in enumerate((("학적", "영구"), ("급식", "30년"), ("행사", "5년")), 1):
        export.add(number, f"{card} 계획", 과제카드명=card, 보존기한=retention)
    export.save()
    return export


def test_the_grid_fills_down_undoes_and_never_merges_or_silently_shortens(
    three_cards, office, open_wizard, clerk, qtbot
):
    wizard = open_wizard(office, three_cards.downloads, three_cards.path)
    page = clerk.go_to(wizard, wizard.folders)
    assert [set(row.gaps) for row in page.table.cells.grid.rows] == [{Column.DEPARTMENT_CODE, Column.TASK_ID}] * 3
    assert (page.banner.tone, nameless_controls(wizard)) == (Tone.WARNING, [])

    def fill_down(column):
        span = QItemSelection(cell(page, 0, column), cell(page, 2, column))
        page.table.selectionModel().select(span, QItemSelectionModel.ClearAndSelect)
        clerk.click(page.fill)
        idle(clerk, page)

    page.table.edit(page.table.currentIndex())
    editor = page.table.indexWidget(page.table.currentIndex())
    qtbot.keyClicks(editor, "B100777")
    qtbot.keyClick(editor, Qt.Key_Return)
    clerk.wait(lambda: cells(page, Column.DEPARTMENT_CODE)[0])
    fill_down(Column.DEPARTMENT_CODE)
    assert cells(page, Column.DEPARTMENT_CODE) == ["B100777"] * 3
    clerk.click(page.mending.undo)
    idle(clerk, page)
    assert cells(page, Column.DEPARTMENT_CODE) == ["B100777", "", ""]

    fill_down(Column.DEPARTMENT_CODE)
    fill_down(Column.FOLDER_SERIAL)
    assert "two folders one" in page.banner.headline.text()
    assert len(set(cells(page, Column.FOLDER_SERIAL))) == 3

    paste(clerk, page, [["철제목", "보존기간"], ["학적", "10년"], ["급식", "10년"]])
    assert "학적, 2015, 영구" in page.findChild(QMessageBox).text()
    assert cells(page, Column.RETENTION) == ["영구", "30년", "5년"]


def test_codes_are_offered_saved_and_remembered(three_cards, office, open_wizard, clerk, monkeypatch):
    write_table(office.directory / "과제.csv", [{"단위과제ID": "ZZ100010", "단위과제명": "학사운영"}])
    office.configure('[codes]\ntasks = "과제.csv"')
    wizard = open_wizard(office, three_cards.path, three_cards.downloads)
    assert "1 folder(s) are not due" in clerk.go_to(wizard, wizard.pick).banner.headline.text()
    clerk.click(wizard.pick.due)
    page = clerk.go_to(wizard, wizard.folders)
    assert cells(page, Column.FOLDER_TITLE) == ["학적", "급식"]
    page.table.edit(task := cell(page, 0, Column.TASK_ID))
    choose(page.table.indexWidget(task), "학사운영")
    idle(clerk, page)
    paste(
        clerk, page, [["철제목", "처리과코드", "단위과제ID"], ["급식", "B100777", "ZZ100010"], ["학적", "B100777", ""]]
    )
    monkeypatch.setattr("neopack_gui.widgets.dialogs.choose_new_file", lambda *_: office.directory / "표.xlsx")
    clerk.click(page.save)
    clerk.go_to(wizard, wizard.assumed)
    shown = neopack("show", three_cards.path, "--folders", office.directory / "표.xlsx").json["folders"]
    assert [folder["id"] for folder in shown] == [str(row.items[0].folder_id) for row in page.table.cells.grid.rows]
    wizard.done(0)

    later = Export(office, "이듬해.csv").add(7, "급식 결과", 과제카드명="급식", 등록일자="2016-05-02")
    wizard = open_wizard(office, later.add(8, "새 일", 과제카드명="새 카드", 등록일자="2016-05-02").save())
    page = clerk.go_to(wizard, wizard.folders)
    assert (cells(page, Column.DEPARTMENT_CODE), cells(page, Column.TASK_ID)) == (["B100777"] * 2, ["ZZ100010", ""])


def test_a_stray_is_dragged_to_its_row_and_a_repeated_number_is_settled(office, open_wizard, clerk):
    export = (
        Export(office)
        .add(1, "급식 계획", 첨부파일여부="Y")
        .add(2, "학사 일정")
        .add(2, "개편 뒤 첫 문서", 등록일자="2015-09-01")
    )
    export.file("식단표.txt")
    wizard = open_wizard(office, export.save(), export.downloads, export.folders)
    findings = clerk.go_to(wizard, wizard.findings)
    assert [cause.remedy for cause in findings.causes.rows.values[:2]] == [Remedy.PAIR, Remedy.RENUMBER]
    clerk.click(findings.remedy)
    page = wizard.currentPage()
    idle(clerk, page)
    assert (page, page.banner.tone, nameless_controls(wizard)) == (wizard.files, Tone.WARNING, [])
    assert (page.rows.current().item.title, page.files.current().download.name) == ("급식 계획", "식단표.txt")
    data, spot = QMimeData(), page.rows.visualRect(page.rows.currentIndex()).center()
    data.setData(DRAGGED, b"")
    page.rows.dropEvent(QDropEvent(QPointF(spot), Qt.LinkAction, data, Qt.LeftButton, Qt.NoModifier))
    idle(clerk, page)
    assert page.banner.tone is Tone.GOOD
    clerk.click(clerk.go_to(wizard, wizard.findings).remedy)
    (folder,) = finish(clerk, wizard)
    assert [(record["id"][-6:], len(record["files"])) for record in folder["records"]] == [
        ("000001", 2),
        ("000002", 1),
        ("900002", 1),
    ]


def test_records_without_task_cards_are_sorted_by_search_and_previewed_meanwhile(office, open_wizard, clerk):
    export = Export(office).add_onnara(14, "서고 점검").add_onnara(140, "예산 요구").add_onnara(141, "서고 소독")
    export.file("총무과-140/본문.txt")
    wizard = open_wizard(office, export.save(), export.downloads)
    page = clerk.go_to(wizard, wizard.pick)
    assert (page.banner.tone, wizard.state.picking.size_bytes) == (Tone.WARNING, 34)
    for words, title in (("서고", "기록관 운영"), ("총무과-140", "예산")):
        page.search.setText(words)
        clerk.wait(lambda words=words: not page._typing.isActive())
        clerk.click(page.sort)
        page.dialog.title.setCurrentText(title)
        clerk.click(page.dialog.save)
        idle(clerk, page)
    assert [(shelf.title, len(shelf.items)) for shelf in wizard.state.picking.shelves] == [
        ("기록관 운영", 2),
        ("예산", 1),
    ]
    clerk.click(page.edit)
    assert page.mending.editor.focusWidget() is page.mending.editor.fields[Column.FOLDER_TITLE]
    page.mending.editor.reject()
    clerk.click(page.view)
    clerk.wait(lambda: page.viewer.shelf.roots)
    assert [member.title for member in page.viewer.shelf.roots[0].members] == ["본문.txt"]


def test_assumed_values_are_changed_in_bulk_and_remembered(three_cards, office, open_wizard, open_home, clerk):
    def access(wizard):
        page = clerk.go_to(wizard, wizard.assumed)
        return next(box for each, box in page.answers.items() if each.column is Column.ACCESS)

    sources = (three_cards.path, three_cards.downloads, three_cards.folders)
    wizard = open_wizard(office, *sources)
    choose(access(wizard), "열람불가")
    clerk.click(wizard.assumed.keep)
    clerk.go_to(wizard, wizard.findings)
    assert {record.access for folder in wizard.state.review.folders for record in folder.records} == {"열람불가"}
    assert "assumed" not in {finding.code for finding in wizard.state.review.findings}
    assert wizard.findings.banner.tone is not Tone.GOOD
    wizard.done(0)
    home = open_home()
    home.transfer([Export(office, "이듬해.csv").add(9, "새 문서").save()])
    clerk.wait(lambda: home.opened)
    assert access(home.opened).currentText() == "열람불가"


def test_the_levels_of_a_tree_are_proposed_and_their_result_follows_each_change(office, open_wizard, clerk):
    for name in ("2014/총무과/서무/가.txt", "2015/총무과/서무/나.txt", "2015/세정과/지방세/다.txt"):
        office.file(f"공유/{name}", b"text")
    wizard = open_wizard(office, office.directory / "공유")
    page = clerk.go_to(wizard, wizard.sources)
    panel = page.directory
    assert [box.currentData() for box in panel.levels if box.isVisible()] == ["생산년도", "처리과명", "철제목"]
    assert len(panel.folders.rows.values) == 3
    choose(panel.levels[1], "철제목")
    idle(clerk, page)
    assert [row.values[Column.FOLDER_TITLE] for row in panel.folders.rows.values] == ["총무과", "세정과", "총무과"]


def test_an_unknown_table_gets_suggestions_and_a_secret_heading_must_be_settled(office, open_wizard, clerk):
    row = {
        "관리No": "총무과-7",
        "건명": "서고 점검",
        "작성한 날": "2015.3.2",
        "작성자": "이기안",
        "공개/비공개": "공개",
        "취급주의 보안": "해당",
    }
    wizard = open_wizard(office, write_table(office.directory / "목록.csv", [row]))
    page = clerk.go_to(wizard, wizard.sources)
    dialog = page.dialog
    chosen = [box.currentData() for box in dialog.findChildren(QComboBox)]
    assert chosen[:5] == ["등록번호", "제목", "생산일시", "기안자", "공개구분"]
    assert not clerk.forward(wizard).isEnabled()
    dialog.choices["건명"].setCurrentIndex(0)
    dialog.choices["취급주의 보안"].setCurrentIndex(0)
    assert "제목" in dialog.banner.headline.text()
    dialog.choices["건명"].setCurrentIndex(dialog.choices["건명"].findData("제목"))
    assert dialog.banner.tone is Tone.INFO
    clerk.click(dialog.save)
    assert clerk.go_to(wizard, wizard.folders).table.cells.grid.rows[0].items[0].title == "서고 점검"


@pytest.mark.parametrize(
    ("case", "names", "files"),
    [
        ("edufine", ("문서등록대장.csv", "files", "folders.csv"), [[2], [2, 1], [1]]),
        ("onnara", ("문서등록대장.csv", "files", "folders.csv"), [[2, 1]]),
        ("tree", ("files", "folders.csv"), [[1], [2, 1], [1]]),
    ],
)
def test_the_shared_cases_need_no_typing(office, open_wizard, clerk, case, names, files):
    need((SHARED / "cases").is_dir(), "../shared/cases is absent")
    wizard = open_wizard(office, *(SHARED / "cases" / case / name for name in names))
    folders = finish(clerk, wizard)
    assert sorted([len(record["files"]) for record in folder["records"]] for folder in folders) == sorted(files)


def test_public_documents_as_downloads_reach_verified_images(office, open_wizard, clerk):
    need((SHARED / "cases").is_dir(), "../shared/cases is absent")
    export = Export(office)
    documents = sorted((SHARED / "cases" / "documents").iterdir())
    for number, document in enumerate(documents, 1):
        export.add(number, document.stem, body=False)
        shutil.copyfile(document, export.downloads / f"(가람중학교-{number} (본문)) {document.name}")
    wizard = open_wizard(office, export.save(), export.downloads, export.folders)
    (folder,) = finish(clerk, wizard)
    assert [record["files"][0]["size"] for record in folder["records"]] == [each.stat().st_size for each in documents]
    shutil.rmtree(office.out)
    guide = ("--out", office.out, "--iso")
    assert export.run("pack", *guide).json["verified"] is True
