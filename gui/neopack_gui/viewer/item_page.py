"""All about the selected folder, record or file, in tabs. A tab that costs time is filled when it is opened."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QStackedWidget, QTabBar, QWidget

from neopack_core.formats.neo.reader import Package
from neopack_core.formats.neo.verify import Verdict, criteria_for
from neopack_core.jobs.browse.details import Details, verdict_on, xml_of
from neopack_core.jobs.browse.preview import shortened
from neopack_core.jobs.browse.shelf import Kind
from neopack_core.model.remembered import recall_settings
from neopack_core.plumbing.findings import Finding, has_errors
from neopack_core.plumbing.messages import tr
from neopack_gui.signatures.panel import SignaturePanel
from neopack_gui.signatures.versions import VersionsView
from neopack_gui.viewer.content import ContentPage
from neopack_gui.viewer.document_pane import TextView
from neopack_gui.viewer.metadata import MetadataView
from neopack_gui.viewer.tree import title_of
from neopack_gui.widgets.activity import Activity
from neopack_gui.widgets.banner import Banner, tone_of
from neopack_gui.widgets.basics import button, column, label, row, scrolling
from neopack_gui.widgets.findings import FindingList
from neopack_gui.worker import Worker

CONTENT, METADATA, SIGNATURES, VERSIONS, XML, FINDINGS = range(6)

# A package up to this size is verified unasked.
_QUICK_BYTES = 50_000_000


class ItemPage(QWidget):
    revision_wanted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.details: Details | None = None
        self.verdict: Verdict | None = None
        self._wanted = CONTENT
        self.verifier, self.writer = Worker(self), Worker(self)
        self.heading, self.about = label(role="heading"), label(role="muted")
        for text in (self.heading, self.about):
            text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            text.setMinimumWidth(1)
        self.banner, self.findings = Banner(), FindingList()
        self.content, self.metadata, self.signatures = ContentPage(), MetadataView(), SignaturePanel()
        self.xml, self.versions = TextView("XML"), VersionsView()
        self.revise = button(tr("viewer.revise"), self.revision_wanted.emit)
        for worker in (self.verifier, self.writer):
            worker.failed.connect(lambda finding: self._show_findings(finding))
        self.tabs, self._stack = QTabBar(), QStackedWidget()
        self.tabs.setAccessibleName(tr("viewer.tabs"))
        self.tabs.setDrawBase(False)
        self.tabs.setExpanding(False)
        for name, page in (
            (tr("viewer.content"), self.content),
            (tr("viewer.metadata"), self.metadata),
            (tr("viewer.signatures"), scrolling(column(Activity(self.verifier), (self.signatures, 1)))),
            (tr("viewer.versions"), scrolling(column((self.versions, 1)))),
            ("XML", self.xml),
            (tr("window.findings"), scrolling(column((self.findings, 1)))),
        ):
            self.tabs.addTab(name)
            self._stack.addWidget(page)
        self.tabs.currentChanged.connect(self._open_tab)
        title = row(self.heading, (self.about, 1), self.revise, spacing=12)
        self.setLayout(column(title, self.banner, self.tabs, (self._stack, 1000), None, spacing=4))

    def show_details(self, details: Details | None) -> None:
        for worker in (self.verifier, self.writer):
            worker.abandon()
        self.details, self.verdict = None, None
        self.signatures.show_verdict(None)
        self.xml.clear()
        self.versions.show_package(None)
        self.revise.setVisible(bool(details and details.revisable))
        self.metadata.show_fields(details.fields if details else ())
        self.content.show_pair(next(iter(details.pairs[details.item.position :]), None) if details else None)
        if details is None:
            return
        item, package = details.item, details.package
        owner = package or item.record
        is_part = item.kind is Kind.COMPONENT and owner
        self.heading.setText(
            " ".join(owner.title[:300].split()) if is_part and owner else title_of(item, details.reading)
        )
        identifier = str(owner.id) if owner else details.reading.id
        is_bare = item.kind is Kind.RECORD and not details.pairs and not details.findings
        self.about.setText("  ·  ".join(filter(None, (identifier[:120], tr("viewer.no_files") * is_bare))))
        present = {CONTENT: details.pairs, METADATA: details.fields, SIGNATURES: details.is_whole, XML: package}
        present |= {VERSIONS: package and len(package.versions) > 1, FINDINGS: details.findings}
        for tab, there in present.items():
            self.tabs.setTabVisible(tab, bool(there))
        wanted = CONTENT if is_part else self._wanted
        self.tabs.setCurrentIndex(next((tab for tab in (wanted, *present) if present[tab]), CONTENT))
        self._stack.setVisible(any(present.values()))
        self.details = details
        self._show_findings()
        self._fill(self.tabs.currentIndex())

    def stop(self) -> None:
        self.show_details(None)
        self.content.stop()

    def _open_tab(self, tab: int) -> None:
        self._stack.setCurrentIndex(tab)
        if self.details:  # and so it is the clerk's choice, which is kept from record to record
            self._wanted = tab
            self._fill(tab)

    def _fill(self, tab: int) -> None:
        if not self.details or not (package := self.details.package):
            return
        if tab == XML and self.xml.document().isEmpty():
            self.writer.start(lambda _: shortened(xml_of(package)), self.xml.show_text)
        if tab == VERSIONS and not self.versions.versions.rows.values:
            self.versions.show_package(package)
        if self.details.is_whole and (tab == SIGNATURES or package.scan.size_bytes <= _QUICK_BYTES):
            self._verify(package)

    def _verify(self, package: Package) -> None:
        if self.verdict is None and not self.verifier.is_busy:
            self.verifier.start(lambda p: verdict_on(package, criteria_for(recall_settings()), p), self._show_verdict)

    def _show_verdict(self, verdict: Verdict) -> None:
        self.verdict = verdict
        self.signatures.show_verdict(verdict)
        self._show_findings()

    def _show_findings(self, *more: Finding) -> None:
        """The banner is for what is wrong with this item. Remarks on its signers are under the tabs."""
        own = [*(self.details.findings if self.details else ()), *more]
        judged = [*self.verdict.findings, *self.verdict.notices] if self.verdict else []
        self.findings.show_findings([*own, *judged])
        self.tabs.setTabText(FINDINGS, f"{tr('window.findings')} {len(own) + len(judged):,}")
        self.tabs.setTabVisible(FINDINGS, bool(own or judged))
        grave = sorted(own + judged * has_errors(judged), key=lambda finding: not finding.is_error)
        if not grave:
            self.banner.clear()
        elif self.details and self.details.package and not self.details.is_whole:
            self.banner.say(tone_of(grave[0]), grave[0].message.problem(), tr("browse.partly_read"))
        else:
            self.banner.show_finding(grave[0])
