from neopack_core.ledger import store
from neopack_core.ledger.known import known_folders
from support.office import neopack
from support.replies import folder_id


def test_asking_which_folders_are_known_makes_no_ledger():
    assert known_folders() == []
    assert not store.ledger_file().exists()


def test_a_folder_is_known_from_a_transfer_a_request_or_a_production_report(office, tmp_path):
    office.add(철제목="하천").packed()
    for serial, kind in ((2, "request"), (3, "production")):
        office.add(folder=serial, 철제목=kind)
        options = ("--settings", office.settings, "--out", tmp_path / kind, "--only", folder_id(serial))
        assert neopack("report", kind, office.register, *options).status == 0
    known = [(str(folder.id), folder.title) for folder in known_folders()]
    assert known == [(folder_id(1), "하천"), (folder_id(2), "request"), (folder_id(3), "production")]
