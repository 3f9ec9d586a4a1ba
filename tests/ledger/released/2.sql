-- A ledger of schema 2, with one error notice. Never edited: it stands for the files that users have.
BEGIN TRANSACTION;
CREATE TABLE answers (
        reply INTEGER NOT NULL REFERENCES replies ON DELETE CASCADE,
        sending INTEGER NOT NULL REFERENCES sendings ON DELETE CASCADE,
        folders INTEGER NOT NULL, records INTEGER NOT NULL, PRIMARY KEY (sending, reply));
INSERT INTO "answers" VALUES(1,1,0,0);
CREATE TABLE copies (
        sending INTEGER NOT NULL REFERENCES sendings ON DELETE CASCADE, medium TEXT NOT NULL, at TEXT NOT NULL,
        target TEXT NOT NULL);
CREATE TABLE entries (
        sending INTEGER NOT NULL REFERENCES sendings ON DELETE CASCADE, key TEXT NOT NULL, folder_key TEXT NOT NULL,
        id TEXT NOT NULL, title TEXT NOT NULL, state TEXT NOT NULL, year INTEGER NOT NULL, media TEXT NOT NULL,
        file TEXT NOT NULL, note TEXT NOT NULL, decided TEXT NOT NULL DEFAULT '', words TEXT NOT NULL,
        PRIMARY KEY (key, sending));
INSERT INTO "entries" VALUES(1,'02-1234568-AA000120-2015-000001-001','02-1234568-AA000120-2015-000001-001','02-1234568-AA000120-2015-000001','청사 관리','in-error',2026,'2026_1','DOC5D772927920E5F249EE93FE.neo','D001','2026-12-22T01:12:13','02-1234568-aa000120-2015-000001 청사 관리 02-1234568-aa000120-2015-000001 청사 관리 2026_1 doc5d772927920e5f249ee93fe.neo');
INSERT INTO "entries" VALUES(1,'02-1234568-2015-000001','02-1234568-AA000120-2015-000001-001','02-1234568-2015-000001','문서 1','in-error',2026,'2026_1','DET0212345682015000001.neo','D001','2026-12-22T01:12:13','02-1234568-2015-000001 문서 1 02-1234568-aa000120-2015-000001 청사 관리 2026_1 det0212345682015000001.neo');
CREATE TABLE events (
        sending INTEGER NOT NULL REFERENCES sendings ON DELETE CASCADE, key TEXT NOT NULL, at TEXT NOT NULL,
        state TEXT NOT NULL, note TEXT NOT NULL);
INSERT INTO "events" VALUES(1,'02-1234568-AA000120-2015-000001-001','2026-12-22T01:12:10','packed','');
INSERT INTO "events" VALUES(1,'02-1234568-2015-000001','2026-12-22T01:12:10','packed','');
INSERT INTO "events" VALUES(1,'02-1234568-2015-000001','2026-12-22T01:12:13','in-error','D001');
INSERT INTO "events" VALUES(1,'02-1234568-AA000120-2015-000001-001','2026-12-22T01:12:13','in-error','D001');
CREATE TABLE lines (
        sending INTEGER NOT NULL REFERENCES sendings ON DELETE CASCADE, part TEXT NOT NULL, number INTEGER NOT NULL,
        key TEXT NOT NULL, subject TEXT NOT NULL, title TEXT NOT NULL, fields TEXT NOT NULL, place TEXT NOT NULL,
        PRIMARY KEY (sending, part, number));
CREATE TABLE media (
        sending INTEGER NOT NULL REFERENCES sendings ON DELETE CASCADE, name TEXT NOT NULL, folders INTEGER NOT NULL,
        records INTEGER NOT NULL, size_bytes INTEGER NOT NULL, sha256 TEXT NOT NULL,
        image_sha256 TEXT NOT NULL DEFAULT '', PRIMARY KEY (sending, name));
INSERT INTO "media" VALUES(1,'2026_1',1,1,27405,'e51e0c86a5864a08623de016acc33df83b156a49cbaa934a29dcc65005681133','');
CREATE TABLE remarks (
        reply INTEGER NOT NULL REFERENCES replies ON DELETE CASCADE,
        sending INTEGER NOT NULL REFERENCES sendings ON DELETE CASCADE, key TEXT NOT NULL, says TEXT NOT NULL,
        code TEXT NOT NULL, subject TEXT NOT NULL, folder TEXT NOT NULL, title TEXT NOT NULL, text TEXT NOT NULL,
        place TEXT NOT NULL);
INSERT INTO "remarks" VALUES(1,1,'02-1234568-2015-000001','error','D001','02-1234568-2015-000001','02-1234568-AA000120-2015-000001','문서 1','본문 — 내용 확인 불가','');
CREATE TABLE replies (
        id INTEGER PRIMARY KEY, digest TEXT NOT NULL UNIQUE, kind TEXT NOT NULL, name TEXT NOT NULL,
        stamp TEXT NOT NULL, read_at TEXT NOT NULL);
INSERT INTO "replies" VALUES(1,'2fa377bd9503eff6b2a011d068609e9a0e44058ac1ba5eb0c57f4a602747eae0','TRANSERR','1234567_TRANSERR_202600_20261222011213.txt','20261222011213','2026-12-22T01:12:12');
CREATE TABLE sendings (
        id INTEGER PRIMARY KEY AUTOINCREMENT, kind TEXT NOT NULL, agency TEXT NOT NULL, year INTEGER NOT NULL,
        round INTEGER NOT NULL, started TEXT NOT NULL, out TEXT NOT NULL, sources TEXT NOT NULL,
        is_practice INTEGER NOT NULL, state TEXT NOT NULL, UNIQUE (kind, agency, year, round, started, out));
INSERT INTO "sendings" VALUES(1,'TRANSLIST','1234567',2026,0,'2026-12-22T01:12:10','"D:/out"','["D:/office/register.csv"]',1,'packed');
CREATE INDEX entries_of_folder ON entries (sending, folder_key);
CREATE INDEX events_of_key ON events (key);
CREATE INDEX lines_of_key ON lines (key, part, sending);
CREATE VIEW standing AS SELECT e.rowid AS position, e.* FROM entries e WHERE e.sending = coalesce(
        (SELECT CASE state WHEN 'accepted' THEN sending END FROM entries
         WHERE key = e.key AND state IN ('accepted', 'returned') ORDER BY sending DESC LIMIT 1),
        (SELECT max(sending) FROM entries WHERE key = e.key));
CREATE INDEX remarks_of_key ON remarks (key);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('sendings',1);
COMMIT;
PRAGMA application_id = 1313885255;
PRAGMA user_version = 2;
