import gc

import pytest

from neopack_core.model import remembered
from neopack_core.model.settings import load_settings
from neopack_gui.application import prepare
from neopack_gui.home import HomeWindow
from support.clerk import Clerk


@pytest.fixture(scope="session", autouse=True)
def application(qapp):
    prepare(qapp)
    return qapp


@pytest.fixture
def clerk(qtbot):
    yield Clerk(qtbot)
    gc.collect()


@pytest.fixture
def open_home(qtbot):
    homes = []

    def open_():
        homes.append(HomeWindow())
        qtbot.addWidget(homes[-1])
        homes[-1].show()
        return homes[-1]

    yield open_
    for home in homes:
        if home.opened:
            home.opened.done(0)


@pytest.fixture
def open_wizard(open_home, clerk):
    """The transfer wizard of a clerk who has used it before, with these sources or else the office's register."""

    def open_(office, *sources):
        remembered.remember_settings(load_settings(office.settings))
        remembered.remember_preferences(remembered.Preferences(output_parent=str(office.out)))
        home = open_home()
        home.transfer(sources or [office.register])
        clerk.wait(lambda: home.opened)
        return home.opened

    return open_
