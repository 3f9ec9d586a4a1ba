from neopack_core.formats.documents.outcomes import summarize
from neopack_core.jobs.browse.preview import Text
from neopack_core.plumbing.messages import set_language
from neopack_gui.transfer.copies_pane import CopiesPane
from neopack_gui.widgets import dialogs
from support.documents import components, preserved


def test_the_clerk_sees_what_has_no_copy_and_can_look_at_it_retry_and_supply_one(office, qtbot, clerk, monkeypatch):
    set_language("ko")
    files = {"글.txt": "회의 안내", "안내.html": "회의 안내", "그림.txt": "좋음 \U00013000", "알림.html": "알림"}
    for name, text in files.items():
        office.add(본문=office.file(name, text.encode()))
    reviewed = preserved(office)
    qtbot.addWidget(pane := CopiesPane())
    pane.show_summary(summarize(reviewed.copies))
    pane.resize(560, 300)  # its room on the smallest screen
    pane.show()
    assert pane.headline.text() == "문서 4개 중 1개에 보존본이 있습니다."
    assert [pane.groups.itemText(number) for number in range(pane.groups.count())] == [
        "보존본 없음, 변환 대상이 아닌 파일 형식: 2개",
        "보존본 없음, 변환 결과에서 일부 글자 누락: 1개",
    ]
    assert pane.groups.width() > pane.fontMetrics().horizontalAdvance(pane.groups.currentText())
    assert pane.table.rows.index(0, 1).data() == "변환 대상이 아닌 파일 형식"
    clerk.click(pane.preview)
    clerk.wait(lambda: pane.dialog.content.original.preview)
    assert pane.dialog.content.original.preview == Text("회의 안내", is_cut=False)
    pane.dialog.reject()
    with qtbot.waitSignal(pane.retry):
        clerk.click(pane.again)
    monkeypatch.setattr(dialogs, "choose_file", lambda *_: components(reviewed)["글.txt"].copy.path)
    with qtbot.waitSignal(pane.supplied) as chosen:
        clerk.click(pane.supply)
    pane.show_summary(summarize(preserved(office, supplied=dict([chosen.args])).copies))
    assert pane.headline.text() == "문서 4개 중 2개에 보존본이 있습니다."
