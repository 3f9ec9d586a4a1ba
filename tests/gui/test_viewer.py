from dataclasses import replace

import pytest
from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtWidgets import QLabel

from neopack_core.formats.documents import cache
from neopack_gui.correspondence.message_view import MessageView
from neopack_gui.theme import Tone
from neopack_gui.viewer import content, item_page
from neopack_gui.viewer.cache_dialog import CacheDialog
from neopack_gui.viewer.document_pane import facts_of
from neopack_gui.viewer.window import ViewerWindow
from neopack_gui.widgets import dialogs
from support import documents
from support.clerk import nameless_controls
from support.needs import sample
from support.office import text_of_size


@pytest.fixture
def viewer(qtbot):
    window = ViewerWindow()
    qtbot.addWidget(window)
    window.show()
    yield window
    window.reject()


@pytest.fixture
def pick(viewer, clerk):
    """Walks down the tree by the rows' texts, and waits for the page of the last."""

    def pick_(*titles):
        model, index = viewer.model, QModelIndex()
        for title in titles:
            viewer.tree.expand(index)

            def matches(title=title, parent=index):
                rows = (model.index(row, 0, parent) for row in range(model.rowCount(parent)))
                return [row for row in rows if title in row.data()]

            clerk.wait(matches)
            index = matches()[0]
        viewer.tree.setCurrentIndex(index)
        clerk.wait(lambda: not viewer.reader.is_busy)

    return pick_


def test_a_dropped_output_folder_shows_a_records_text_metadata_signatures_and_xml(viewer, clerk, office, pick):
    title = "<img src=x><b>계획"
    office.add(제목=title, 본문=office.file("글.txt", "<h1>똠방각하</h1>".encode("cp949"))).packed()
    clerk.drop(viewer, office.out)
    pick("2026_1", "청사 관리", "계획")
    page = viewer.page
    clerk.wait(lambda: page.content.original.preview and page.verdict)
    assert page.content.original.text.toPlainText() == "<h1>똠방각하</h1>"
    assert page.heading.text() == title
    assert {label.textFormat() for label in viewer.findChildren(QLabel) if label.text()} == {Qt.TextFormat.PlainText}
    assert [row.text(1) for row in page.metadata.findItems("제목", Qt.MatchFlag.MatchRecursive)] == [title]
    assert (page.signatures.content.tone, page.banner.tone) == (Tone.GOOD, None)
    viewer.resize(900, 445)
    assert (viewer.width(), viewer.height(), nameless_controls(viewer)) == (900, 445, [])
    page.tabs.setCurrentIndex(item_page.XML)
    clerk.wait(lambda: "<MainTitle" in page.xml.toPlainText())
    pick("2026_1", "청사 관리", ".txt")
    assert isinstance(viewer.file_page, MessageView)


def test_pages_turn_and_zoom_beside_the_copy_and_either_is_saved(viewer, clerk, office, pick, monkeypatch, tmp_path):
    original = sample("documents/multipage.tiff").read_bytes()
    documents.name_copies_in_the_register(office.add(본문=office.file("도면.tiff", original))).packed()
    viewer.open_path(office.packages("DET")[0])
    pick("문서 1", "도면")
    shown = viewer.page.content
    shown.mode.setCurrentIndex(content.BOTH)
    views = (shown.original.pages, shown.copy.pages)
    clerk.wait(lambda: all(len(view.drawn) == 3 for view in views))
    for view in views:
        assert [view.drawn[n][1].pixelColor(3, 3).name() for n in range(3)] == ["#008000", "#ff0000", "#0000ff"]
    assert facts_of(shown.pair.copy).startswith("PDF/A-1b")
    assert facts_of(replace(shown.pair.copy, format_name="xlsx", format_version="2007 onwards")).startswith(
        "XLSX 2007  ·"
    )
    clerk.click(shown.larger)
    assert ([view.zoom for view in views], shown.percent.text(), shown.page.maximum()) == ([3.0, 3.0], "300%", 3)
    monkeypatch.setattr(dialogs, "choose_new_file", lambda parent, title, name: tmp_path / name)
    for mode in (content.ORIGINAL, content.COPY):
        shown.mode.setCurrentIndex(mode)
        clerk.click(viewer.save_one)
        clerk.wait(lambda: viewer.banner.tone is Tone.GOOD)
    assert (tmp_path / "도면.tiff").read_bytes() == original
    assert (tmp_path / "도면 (PDF-A).pdf").read_bytes().startswith(b"%PDF")


def test_only_the_pages_in_view_of_a_long_document_are_drawn(viewer, clerk, tmp_path):
    (path := tmp_path / "long.pdf").write_bytes(documents.drawn_pdf(lambda c: [c.showPage() for _ in range(500)]))
    viewer.open_path(path)
    shown = viewer.page.content
    clerk.wait(lambda: 0 in shown.original.pages.drawn)
    shown.page.setValue(400)
    clerk.wait(lambda: 399 in shown.original.pages.drawn)
    assert set(shown.original.pages.drawn) <= {398, 399, 400}
    clerk.qtbot.keyClick(shown.original.pages, Qt.Key.Key_End)
    assert shown.page.value() == 500


def test_records_are_seen_searched_and_saved_before_packing(viewer, clerk, office, pick, monkeypatch, tmp_path):
    office.add().add(제목="Budget", 본문=office.file("소리.mp3", b"ID3" + bytes(2000)))
    viewer.show_folders(documents.preserved(office, convert=False).folders)
    pick("청사 관리", "문서 1")
    clerk.qtbot.keyClicks(viewer.search, "budg")
    pane = viewer.page.content.original
    clerk.wait(lambda: viewer.page.heading.text() == "Budget" and pane.why.text())
    assert (viewer.model.rowCount(), pane.facts.text()) == (1, "MP3  ·  2.0 KB")
    monkeypatch.setattr(dialogs, "choose_folder", lambda *_: tmp_path / "saved")
    clerk.click(viewer.save_all)
    clerk.wait(lambda: viewer.banner.tone)
    assert sorted(path.name for path in (tmp_path / "saved").rglob("*.*")) == ["문서1.txt", "소리.mp3"]


@pytest.mark.parametrize("is_cut", [True, False])
def test_a_cut_or_altered_package_shows_what_it_has_and_says_what_is_wrong(viewer, clerk, office, is_cut):
    (path,) = office.add().packed().packages("DET")
    whole = path.read_bytes()
    path.write_bytes(whole[: whole.index(b"</SignedObject")] if is_cut else whole.replace("이기안".encode(), b"x"))
    viewer.open_path(path)
    clerk.wait(lambda: viewer.page.banner.tone is Tone.ERROR and viewer.page.content.original.preview)
    assert viewer.page.content.original.text.toPlainText() == text_of_size(100, 1).decode()


def test_a_folder_without_packages_says_so(viewer, clerk, tmp_path):
    viewer.open_path(tmp_path)
    clerk.wait(lambda: "no package" in viewer.banner.headline.text())
    assert not viewer.save_all.isEnabled()


def test_the_clerk_clears_the_cache(qtbot, clerk, office):
    documents.preserved(office.add())
    cache.release()
    qtbot.addWidget(dialog := CacheDialog())
    dialog.show()
    clerk.wait(lambda: ": 1 (" in dialog.usage.text())
    clerk.click(dialog.clear)
    clerk.wait(lambda: dialog.banner.tone is Tone.GOOD)
    assert cache.usage() == cache.Usage(0, 0)
