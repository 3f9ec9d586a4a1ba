"""Takes the manual's pictures by working the real program in Korean: python run.py test tests/gui/manual_pictures.py

With PICTURES=DIR, every screen on the way goes there instead, to be looked at. PICTURES_LANG and PICTURES_SIZE (such
as 900x445) change the language and the window.
"""

import itertools
import os
import shutil
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

import pytest
from PIL import ImageQt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWizard

from neopack_core.jobs.practice.agency import CAPACITY, make_practice
from neopack_core.model import remembered
from neopack_core.model.settings import load_settings
from neopack_core.plumbing import clock
from neopack_core.plumbing.home import data_directory
from neopack_core.plumbing.messages import set_language
from neopack_gui import manual
from neopack_gui.worker import Worker
from support.catalogues import entry, save_xlsx
from support.management import ONE_FUNCTION, write_like_the_annex
from support.replies import Archive, list_name

ELSEWHERE = os.environ.get("PICTURES")
SIZE = tuple(map(int, os.environ.get("PICTURES_SIZE", "1000x600").split("x")))


class Tour:
    def __init__(self, home, clerk, directory):
        self.home, self.clerk, self.directory, self._numbers = home, clerk, directory, itertools.count(1)

    def settle(self, window):
        for _ in range(2):
            self.clerk.qtbot.wait(350)
            self.clerk.wait(lambda: not any(worker.is_busy for worker in window.findChildren(Worker)))

    def take(self, window, name):
        window.resize(*SIZE)
        self.settle(window)
        picture = ImageQt.fromqimage(window.grab().toImage()).convert("RGB")
        if ELSEWHERE:
            picture.save(Path(ELSEWHERE, f"{next(self._numbers):02}-{name}.png"))
        elif f"({name}.png)" in "".join(chapter.markdown for chapter in manual.chapters()):
            picture.save(manual.DIRECTORY / f"{name}.png", optimize=True)

    def open(self, tile):
        if self.home.opened:
            self.home.opened.done(0)
        self.clerk.click(self.home.tiles[tile])
        self.clerk.wait(lambda: self.home.opened)
        return self.home.opened

    def follow(self, window, button):
        self.clerk.click(button)
        self.clerk.wait(lambda: window.handover.opened)
        return window.handover.opened

    def page(self, wizard, page, name):
        self.clerk.go_to(wizard, page)
        self.take(wizard, name)
        return page


@pytest.fixture
def tour(open_home, clerk, monkeypatch):
    directory = Path(tempfile.gettempdir(), "기록관")  # a short name, since the pictures show it
    directory.mkdir()
    (directory / "dvd").touch()
    monkeypatch.setenv("NEOPACK_DRIVES", f"stdio:{directory / 'dvd'}")
    set_language(os.environ.get("PICTURES_LANG", "ko"))
    yield Tour(open_home(), clerk, directory)
    shutil.rmtree(directory)


def test_pictures(tour, monkeypatch):
    practice = make_practice(tour.directory / "2015")
    remembered.remember_settings(load_settings(practice.settings))
    remembered.remember_preferences(remembered.Preferences(capacity=CAPACITY, output_parent=str(tour.directory)))
    tour.take(tour.home, "home")
    for part in (tree, request, transfer, replies, dataset, catalogue):
        part(tour, practice, monkeypatch)
    tour.home.opened.done(0)
    tour.clerk.click(tour.home.settings)
    tour.take(tour.home.opened, "settings")
    tour.take(manual.show_manual(tour.home.opened), "manual")


def tree(tour, *_):
    for name in ("2014/총무과/일반서무/운영 계획", "2015/총무과/일반서무/결과 보고", "2015/세정과/지방세/세입 보고"):
        (file := tour.directory / "공유 폴더" / f"{name}.txt").parent.mkdir(parents=True)
        file.write_text(name, encoding="utf-8")
    wizard = tour.open("transfer")
    tour.clerk.drop(tour.clerk.go_to(wizard, wizard.sources), tour.directory / "공유 폴더")
    tour.take(wizard, "tree")
    tour.page(wizard, wizard.folders, "tree-folders")


def request(tour, practice, _):
    tour.take(window := tour.open("reports"), "reports")
    wizard = tour.follow(window, window.buttons["request"])
    tour.clerk.drop(tour.clerk.go_to(wizard, wizard.sources), practice.source, *practice.guide.paths)
    tour.page(wizard, wizard.form, "request")
    tour.page(wizard, wizard.preview, "request-preview")
    tour.clerk.next(wizard)
    tour.take(wizard, "request-done")


def transfer(tour, practice, _):
    (data_directory() / "folders.json").unlink(missing_ok=True)  # as in a first year
    clerk, (downloads,) = tour.clerk, practice.guide.files
    sound = practice.source.read_text(encoding="utf-8-sig")
    practice.source.write_text(sound.replace(",종료,", ",진행,", 2), encoding="utf-8-sig")
    attachment = min(downloads.rglob("*위치도.png"))
    stray = attachment.rename(attachment.with_name("위치도.png"))
    tour.take(wizard := tour.open("transfer"), "agency")
    clerk.drop(clerk.go_to(wizard, wizard.sources), practice.source, downloads)
    tour.take(wizard, "sources")
    pick = clerk.go_to(wizard, wizard.pick)
    pick.tree.setCurrentIndex(pick.records.index(0, 0, pick.records.index(0, 0)))
    tour.take(wizard, "pick")
    clerk.click(pick.sort)
    tour.take(pick.dialog, "sorting")
    pick.dialog.reject()
    folders = tour.page(wizard, wizard.folders, "folders")
    QGuiApplication.clipboard().setText(practice.guide.folders.read_text(encoding="utf-8-sig").replace(",", "\t"))
    clerk.click(folders.paste)
    tour.page(wizard, wizard.files, "files")
    stray.rename(attachment)
    clerk.click(wizard.files.again)
    tour.page(wizard, wizard.assumed, "assumed")
    findings = tour.page(wizard, wizard.findings, "findings")
    clerk.click(findings.edit)
    tour.take(findings.mending.editor, "editor")
    findings.mending.editor.reject()
    practice.source.write_text(sound, encoding="utf-8-sig")
    clerk.click(findings.again)
    tour.page(wizard, wizard.keys, "keys")
    tour.page(wizard, wizard.media, "media")
    done = tour.page(wizard, wizard.summary, "done")
    tour.out = wizard.state.out

    clerk.click(done.view)
    tour.settle(viewer := done.viewer)
    index = viewer.model.index(0, 0)
    for _ in range(2):
        viewer.tree.expand(index)
        tour.settle(viewer)
        viewer.tree.setCurrentIndex(index := viewer.model.index(0, 0, index))
    tour.take(viewer, "viewer")
    for tab, name in ((1, "metadata"), (2, "signatures")):
        viewer.page.tabs.setCurrentIndex(tab)
        tour.take(viewer, name)
    viewer.reject()

    tour.settle(burning := tour.follow(wizard, done.burn))
    tour.take(burning, "burn")
    burning.reject()
    clerk.click(wizard.button(QWizard.FinishButton))
    (verifying := tour.open("verify")).verify(next(tour.out.glob("images/*_1.iso")))
    tour.take(verifying, "verify")


def replies(tour, *_):
    package = next(tour.out.rglob("DET*.neo")).stem
    record = "-".join((package[3:5], package[5:12], package[12:16], package[16:22]))
    archive = Archive(tour.directory / "회신", f"{clock.now().year}00")
    for file in archive.errors(list_name(tour.out), (record, "D001")):  # under the practice agency's code
        code = list_name(tour.out)[:7]
        file.with_name(file.name.replace("1234567", code)).write_bytes(
            file.read_bytes().replace(b"1234567", code.encode())
        )
        file.unlink()
    tour.take(history := tour.open("history"), "history")
    tour.clerk.drop(history, archive.disc)
    tour.take(history, "replies")
    wizard = tour.follow(history, history.resend)
    tour.page(wizard, wizard.pick, "resend")
    tour.page(wizard, wizard.findings, "resend-findings")


def dataset(tour, _, monkeypatch):
    clerk, table = tour.clerk, write_like_the_annex(ONE_FUNCTION, tour.directory / "관리기준표.xlsx")
    with closing(sqlite3.connect(tour.directory / "평생학습.db")) as database:
        database.executescript(
            "CREATE TABLE 강좌 (번호 int PRIMARY KEY, 이름 text, 정원 int);"
            "CREATE TABLE 수강 (번호 int PRIMARY KEY, 강좌 int REFERENCES 강좌, 신청일 date);"
            "INSERT INTO 강좌 VALUES (1, '생활 영어', 20), (2, '서예 입문', 15);"
            "INSERT INTO 수강 VALUES (1, 1, '2024-03-04'), (2, 2, '2024-03-05')"
        )
    monkeypatch.setattr("neopack_gui.widgets.dialogs.choose_file", lambda *_: table)
    wizard = tour.open("dataset")
    clerk.click(wizard.kind.open)
    tour.take(wizard, "dataset-class")
    source = tour.page(wizard, wizard.source, "dataset-source")
    source.product.setCurrentText("SQLite")
    clerk.enter(source.file, tour.directory / "평생학습.db")
    clerk.next(wizard)
    tour.take(wizard, "dataset-scope")
    tour.page(wizard, wizard.form, "dataset")
    export = clerk.go_to(wizard, wizard.export)
    clerk.enter(export.timespan, "2020-2025")
    clerk.enter(export.out, tour.directory / "평생학습.siard")
    clerk.click(export.start)
    tour.take(wizard, "dataset-export")
    tour.page(wizard, wizard.preview, "dataset-preview")
    tour.page(wizard, wizard.media, "dataset-media")


def catalogue(tour, *_):
    wizard, rows = tour.open("catalogue"), [entry(number) for number in range(1, 9)]
    tour.clerk.drop(
        wizard.file, save_xlsx(tour.directory / "目录.xlsx", [*rows[:2], entry(3, SJ="20151312"), *rows[3:]])
    )
    tour.take(wizard, "catalogue-file")
    tour.page(wizard, wizard.rows, "catalogue")
    tour.clerk.back(wizard)
    tour.clerk.drop(wizard.file, save_xlsx(tour.directory / "目录2.xlsx", rows))
    tour.clerk.enter(tour.page(wizard, wizard.medium, "catalogue-medium").out, tour.directory / "交换")
    tour.page(wizard, wizard.outcome, "catalogue-done")
