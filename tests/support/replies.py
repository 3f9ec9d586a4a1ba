"""The archive's side of the exchange, spelled out from the tables of NAK 29-2 without neopack's declarations."""

from datetime import timedelta
from itertools import count

from neopack_core.plumbing import clock
from support.office import neopack

REVIEWER = "국가기록원 기록정보기반과|기록연구사|똠방"


def folder_id(serial):
    return f"02-1234568-AA000120-2015-{serial:06}"


def folder_fields(serial, volume=""):
    return f"02|1234568|AA000120|2015|{serial:06}|{volume}"


def spelled(*rows, encoding="utf-8", ending="\n"):
    """Rows in which | stands for the separator 0x00."""
    return "".join(row.replace("|", "\0") + ending for row in rows).encode(encoding)


def stop_clock(monkeypatch, start):
    """Returns a function that lets days pass."""
    now = [start]
    monkeypatch.setattr(clock, "now", lambda: now[0])

    def pass_days(days=1):
        now[0] += timedelta(days=days)

    return pass_days


def list_name(out):
    return next(out.rglob("*_TRANSLIST_*.txt")).name


def states():
    return {entry["id"]: entry["state"] for entry in neopack("history").json["entries"]}


class Archive:
    """Each reply is stamped a second after the last, and its two files are returned."""

    def __init__(self, disc, round_code="202600", **habits):
        self.disc, self.round, self.habits, self._seconds = disc, round_code, habits, count(1)

    def send(self, code, rows, end=None, topic="transfer"):
        """In ``end``, {file} and {stamp} stand for the reply's own."""
        stamp = f"{clock.now() + timedelta(seconds=next(self._seconds)):%Y%m%d%H%M%S}"
        directory = self.disc / "1234567" / "receive" / topic
        directory.mkdir(parents=True, exist_ok=True)
        start = f"1234567_{code}_{self.round}" if topic == "transfer" else f"1234567_{code}"
        file, end_file = directory / f"{start}_{stamp}.txt", directory / f"{start}_END_{stamp}.inf"
        file.write_bytes(spelled(*rows, **self.habits))
        end_file.write_bytes(spelled(end.format(file=file.name, stamp=stamp), **self.habits) if end else b"")
        return file, end_file

    def review(self, approved=(), deferred=(), opinion="서고 부족"):
        rows = [f"{folder_fields(n)}|1|1||2026" for n in approved]
        rows += [f"{folder_fields(n)}|1|4|{opinion}|2028" for n in deferred]
        return self.send("REQRESULT", rows, f"{{file}}|{len(rows)}|{REVIEWER}|{{stamp}}")

    def receipt(self, sent_list, folders, records):
        row = f"{sent_list}|1234567|{self.round}|{folders}|{records}|{REVIEWER}|20261010120101"
        return self.send("LISTRESULT", [row])

    def errors(self, sent_list, *faults):
        """Each is an identifier, or nothing for the list itself, and a code."""
        scopes = ["0" if not name else "1" if "AA000120" in name else "2" for name, _ in faults]
        rows = [
            f"{scope}|{'' if name else sent_list}|{name}|{self.round}|본문|{code[0]}XXX|{code}|내용 확인 불가"
            for scope, (name, code) in zip(scopes, faults, strict=True)
        ]
        return self.send("TRANSERR", rows, f"{sent_list}|1234567|{self.round}|{scopes.count('1')}|{scopes.count('2')}")

    def verdict(self, accepted=(), returned=(), more=()):
        rows = [f"0|{folder_id(n)}|{self.round}|1|이상 없음" for n in accepted]
        rows += [f"0|{folder_id(n)}|{self.round}|2|편철 오류" for n in returned]
        counts = f"{len(rows)}|{len(accepted)}|{len(returned)}"
        return self.send("TRANSRESULT", [*rows, *more], f"{{file}}|{counts}|{REVIEWER}|{{stamp}}")

    def read(self):
        return neopack("replies", self.disc)
