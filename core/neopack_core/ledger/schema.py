"""The ledger's tables, as the steps that lead to them. A released step is never changed: a new one is added."""

APPLICATION_ID = 0x4E504C47  # "NPLG"

_WHAT_WAS_SENT = (
    """CREATE TABLE sendings (
        id INTEGER PRIMARY KEY AUTOINCREMENT, kind TEXT NOT NULL, agency TEXT NOT NULL, year INTEGER NOT NULL,
        round INTEGER NOT NULL, started TEXT NOT NULL, out TEXT NOT NULL, sources TEXT NOT NULL,
        is_practice INTEGER NOT NULL, state TEXT NOT NULL, UNIQUE (kind, agency, year, round, started, out))""",
    """CREATE TABLE media (
        sending INTEGER NOT NULL REFERENCES sendings ON DELETE CASCADE, name TEXT NOT NULL, folders INTEGER NOT NULL,
        records INTEGER NOT NULL, size_bytes INTEGER NOT NULL, sha256 TEXT NOT NULL,
        image_sha256 TEXT NOT NULL DEFAULT '', PRIMARY KEY (sending, name))""",
    """CREATE TABLE copies (
        sending INTEGER NOT NULL REFERENCES sendings ON DELETE CASCADE, medium TEXT NOT NULL, at TEXT NOT NULL,
        target TEXT NOT NULL)""",
    """CREATE TABLE entries (
        sending INTEGER NOT NULL REFERENCES sendings ON DELETE CASCADE, key TEXT NOT NULL, folder_key TEXT NOT NULL,
        id TEXT NOT NULL, title TEXT NOT NULL, state TEXT NOT NULL, year INTEGER NOT NULL, media TEXT NOT NULL,
        file TEXT NOT NULL, note TEXT NOT NULL, decided TEXT NOT NULL DEFAULT '', words TEXT NOT NULL,
        PRIMARY KEY (key, sending))""",
    "CREATE INDEX entries_of_folder ON entries (sending, folder_key)",
    """CREATE TABLE events (
        sending INTEGER NOT NULL REFERENCES sendings ON DELETE CASCADE, key TEXT NOT NULL, at TEXT NOT NULL,
        state TEXT NOT NULL, note TEXT NOT NULL)""",
    "CREATE INDEX events_of_key ON events (key)",
    """CREATE TABLE lines (
        sending INTEGER NOT NULL REFERENCES sendings ON DELETE CASCADE, part TEXT NOT NULL, number INTEGER NOT NULL,
        key TEXT NOT NULL, subject TEXT NOT NULL, title TEXT NOT NULL, fields TEXT NOT NULL, place TEXT NOT NULL,
        PRIMARY KEY (sending, part, number))""",
    "CREATE INDEX lines_of_key ON lines (key, part, sending)",
    # Where each stands now: in its latest sending, but sending it once more does not undo an acceptance.
    """CREATE VIEW standing AS SELECT e.rowid AS position, e.* FROM entries e WHERE e.sending = coalesce(
        (SELECT CASE state WHEN 'accepted' THEN sending END FROM entries
         WHERE key = e.key AND state IN ('accepted', 'returned') ORDER BY sending DESC LIMIT 1),
        (SELECT max(sending) FROM entries WHERE key = e.key))""",
)

_WHAT_WAS_ANSWERED = (
    """CREATE TABLE replies (
        id INTEGER PRIMARY KEY, digest TEXT NOT NULL UNIQUE, kind TEXT NOT NULL, name TEXT NOT NULL,
        stamp TEXT NOT NULL, read_at TEXT NOT NULL)""",
    """CREATE TABLE answers (
        reply INTEGER NOT NULL REFERENCES replies ON DELETE CASCADE,
        sending INTEGER NOT NULL REFERENCES sendings ON DELETE CASCADE,
        folders INTEGER NOT NULL, records INTEGER NOT NULL, PRIMARY KEY (sending, reply))""",
    """CREATE TABLE remarks (
        reply INTEGER NOT NULL REFERENCES replies ON DELETE CASCADE,
        sending INTEGER NOT NULL REFERENCES sendings ON DELETE CASCADE, key TEXT NOT NULL, says TEXT NOT NULL,
        code TEXT NOT NULL, subject TEXT NOT NULL, folder TEXT NOT NULL, title TEXT NOT NULL, text TEXT NOT NULL,
        place TEXT NOT NULL)""",
    "CREATE INDEX remarks_of_key ON remarks (key)",
)

_WHAT_THE_AGENCY_STILL_HOLDS = (
    """CREATE TABLE claims (
        sending INTEGER NOT NULL REFERENCES sendings ON DELETE CASCADE, key TEXT NOT NULL, path TEXT NOT NULL,
        use TEXT NOT NULL, size_bytes INTEGER NOT NULL, modified_ns INTEGER NOT NULL, title TEXT NOT NULL,
        PRIMARY KEY (sending, key, path)) WITHOUT ROWID""",
    "CREATE TABLE traced (sending INTEGER PRIMARY KEY REFERENCES sendings ON DELETE CASCADE)",
    """CREATE TABLE destructions (
        key TEXT PRIMARY KEY, sending INTEGER NOT NULL REFERENCES sendings ON DELETE CASCADE, person TEXT NOT NULL,
        day TEXT NOT NULL, entered TEXT NOT NULL)""",
)

STEPS = (_WHAT_WAS_SENT, _WHAT_WAS_ANSWERED, _WHAT_THE_AGENCY_STILL_HOLDS)
VERSION = len(STEPS)
