"""The day on which somebody did something: today, unless the clerk picks another."""

from datetime import date

from PySide6.QtCore import QDate
from PySide6.QtWidgets import QDateEdit

from neopack_core.plumbing import clock


class DayField(QDateEdit):
    def __init__(self, name: str) -> None:
        today = clock.now()
        super().__init__(QDate(today.year, today.month, today.day))
        self.setCalendarPopup(True)
        self.setDisplayFormat("yyyy-MM-dd")
        self.setAccessibleName(name)
        self.lineEdit().setAccessibleName(name)

    @property
    def chosen(self) -> date:
        day = self.date()
        return date(day.year(), day.month(), day.day())
