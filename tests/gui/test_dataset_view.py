import pytest

from neopack_gui.datasets.siard_view import SiardView
from neopack_gui.theme import Tone
from neopack_gui.viewer.window import ViewerWindow
from support.clerk import nameless_controls
from support.needs import sample


@pytest.fixture
def view(qtbot):
    made = SiardView()
    qtbot.addWidget(made)
    made.resize(900, 445)
    made.show()
    yield made
    made.stop()


def test_rows_are_paged(view, clerk):
    view.open_path(sample("siard/ech-0165_oe.siard"))
    clerk.wait(lambda: view.rows.rows)
    schema = view.tree.topLevelItem(1)
    view.tree.setCurrentItem(
        next(schema.child(i) for i in range(schema.childCount()) if schema.child(i).text(0) == "CUSTOMERS")
    )
    clerk.wait(lambda: len(view.rows.rows) == 200)
    clerk.click(view.next)
    clerk.wait(lambda: view.rows.rows)
    assert view.place.text() == "Rows 201–319 of 319"
    assert not view.next.isEnabled()
    assert nameless_controls(view) == []


def test_a_large_object_is_shown_and_the_archive_checked(view, clerk):
    view.open_path(sample("siard/sample-2.1.siard"))
    clerk.wait(lambda: view.rows.rows)
    view.grid.setCurrentIndex(view.rows.index(0, 2))
    clerk.wait(lambda: len(view.value.text.toPlainText()) > 10_000)
    view.tabs.setCurrentIndex(3)
    clerk.wait(lambda: view.verdict.tone is Tone.ERROR)
    assert [finding.code for finding in view.findings.table.rows.values] == ["T_6.0-1"]


def test_a_file_that_is_no_archive_is_explained(view, clerk):
    view.open_path(sample("documents/simple.pdf"))
    clerk.wait(lambda: view.banner.tone)
    assert "not a whole ZIP file" in view.banner.headline.text()


def test_the_viewer_shows_an_archives_rows(qtbot, clerk):
    viewer = ViewerWindow()
    qtbot.addWidget(viewer)
    viewer.show()
    viewer.open_path(sample("siard/siard_kr-korean-2.1.siard"))
    clerk.wait(lambda: (view := viewer.findChild(SiardView)) and view.isVisible() and view.rows.rows)
    assert sum(table.rows for table in viewer.findChild(SiardView).database.tables()) == 5
    viewer.reject()
