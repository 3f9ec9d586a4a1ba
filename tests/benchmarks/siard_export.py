"""Exports 1,000,000 rows of 8 columns from PostgreSQL. Fails at 200 MB, or beyond 8 times COPY piped into gzip -1."""

import os
import shlex
import sys
import tempfile
from pathlib import Path

from measure import measure, neopack

from support.databases import postgres_program, postgres_server

TABLE = """
CREATE TABLE t AS SELECT n AS id, n * 7919::bigint AS account, '민원 ' || md5(n::text) AS title,
    (n % 100000 / 100.0)::numeric(12, 2) AS amount, timestamp '2015-01-01' + n * interval '97 seconds' AS received,
    date '2015-01-01' + n % 3650 AS due, n % 3 = 0 AS closed,
    CASE WHEN n % 5 > 0 THEN 'R&D <' || n % 977 || '> 처리' END::varchar(40) AS note
FROM generate_series(1, 1000000) n;
ALTER TABLE t ADD PRIMARY KEY (id)
"""

with postgres_server() as server, tempfile.TemporaryDirectory() as scratch:
    name = server.create(TABLE)
    server.run(name, "VACUUM ANALYZE t")
    url, out = server.url(name), Path(scratch, "t.siard")
    copy = shlex.join([postgres_program("psql"), "-X", url, "-c", "COPY t TO STDOUT"])
    baseline, _ = measure("bash", "-o", "pipefail", "-c", f"{copy} | gzip -1 > {os.devnull}")
    seconds, megabytes = neopack("dataset", "export", url, "--out", out, "--owner", "a", "--timespan", "b")
    checking, checking_megabytes = neopack("verify", out)
print(f"COPY | gzip -1 {baseline:6.1f} s")
print(f"export         {seconds:6.1f} s{megabytes:6.0f} MB{seconds / baseline:6.1f} times")
print(f"verify         {checking:6.1f} s{checking_megabytes:6.0f} MB")
sys.exit(megabytes >= 200 or seconds > 8 * baseline)
