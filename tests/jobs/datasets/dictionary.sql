-- Makes a PostgreSQL database answer as Oracle's and Tibero's manuals say that they do: the views of the data
-- dictionary, and the functions that print values. Only the formats that the manuals define are accepted.
CREATE SCHEMA sys;
CREATE SCHEMA utl_raw;
CREATE SCHEMA "MINWON";
CREATE DOMAIN sys.long AS text;
CREATE TABLE sys.dual AS SELECT 'X' AS dummy;
CREATE TABLE sys.charset AS SELECT 'UTF8' AS name, true AS arrives;

CREATE VIEW sys.relations AS
SELECT c.oid, n.nspname::text AS owner, c.relname::text AS name, c.relkind
FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace WHERE n.nspname::text = upper(n.nspname);

CREATE VIEW sys.all_tables AS
SELECT owner, name AS table_name, NULL::text AS iot_type, NULL::text AS duration,
       'NO' AS nested, 'N' AS secondary, 'NO' AS dropped
FROM sys.relations WHERE relkind = 'r';
CREATE VIEW sys.all_views AS SELECT owner, name AS view_name, pg_get_viewdef(oid) AS text FROM sys.relations WHERE relkind = 'v';
CREATE VIEW sys.all_tab_comments AS SELECT owner, name AS table_name, obj_description(oid) AS comments FROM sys.relations;

-- A test states the type that the dictionary reports for a column here.
CREATE TABLE sys.types (name text, data_type text, char_length numeric, data_precision numeric, data_scale numeric);
CREATE VIEW sys.all_tab_columns AS
SELECT r.owner, r.name AS table_name, a.attname::text AS column_name, a.attnum AS column_id,
       coalesce(t.data_type, 'NUMBER') AS data_type, coalesce(t.char_length, 0) AS char_length, 22 AS data_length,
       t.data_precision, t.data_scale, CASE WHEN a.attnotnull THEN 'N' ELSE 'Y' END AS nullable,
       pg_get_expr(d.adbin, d.adrelid) || ' ' AS data_default, col_description(r.oid, a.attnum) AS comments
FROM sys.relations r JOIN pg_attribute a ON a.attrelid = r.oid AND a.attnum > 0
     LEFT JOIN sys.types t ON t.name = a.attname LEFT JOIN pg_attrdef d ON d.adrelid = r.oid AND d.adnum = a.attnum;
CREATE VIEW sys.all_tab_cols AS SELECT *, 'N' AS hidden_column FROM sys.all_tab_columns;
CREATE VIEW sys.all_col_comments AS SELECT owner, table_name, column_name, comments FROM sys.all_tab_columns;

CREATE VIEW sys.all_constraints AS
SELECT r.owner, r.name AS table_name, c.conname::text AS constraint_name,
       translate(c.contype::text, 'pufc', 'PURC') AS constraint_type, pg_get_expr(c.conbin, r.oid) AS search_condition,
       p.owner AS r_owner, k.conname::text AS r_constraint_name, 'ENABLED' AS status, 'VALIDATED' AS validated,
       CASE c.confdeltype WHEN 'c' THEN 'CASCADE' WHEN 'a' THEN 'NO ACTION' END AS delete_rule
FROM sys.relations r JOIN pg_constraint c ON c.conrelid = r.oid LEFT JOIN sys.relations p ON p.oid = c.confrelid
     LEFT JOIN pg_constraint k ON c.contype = 'f' AND k.conindid = c.conindid AND k.contype IN ('p', 'u')
UNION ALL
SELECT owner, table_name, 'SYS_C' || column_id, 'C', '"' || column_name || '" IS NOT NULL', NULL, NULL, 'ENABLED', 'VALIDATED', NULL
FROM sys.all_tab_columns WHERE nullable = 'N';
CREATE VIEW sys.all_cons_columns AS
SELECT r.owner, r.name AS table_name, c.conname::text AS constraint_name, a.attname::text AS column_name, k.position
FROM sys.relations r JOIN pg_constraint c ON c.conrelid = r.oid, unnest(c.conkey) WITH ORDINALITY k (number, position),
     pg_attribute a WHERE a.attrelid = r.oid AND a.attnum = k.number;

CREATE FUNCTION sys.sys_context(text, text) RETURNS text RETURN 'MINWON';
CREATE FUNCTION sys.sys_extract_utc(timestamptz) RETURNS timestamp RETURN $1 AT TIME ZONE 'UTC';
CREATE FUNCTION utl_raw.cast_to_raw(text) RETURNS bytea RETURN convert_to($1, 'UHC');
CREATE DOMAIN sys.held AS text;
CREATE FUNCTION sys.to_char(text) RETURNS sys.held RETURN
    (SELECT CASE WHEN name = 'US7ASCII' THEN '?' WHEN arrives THEN $1 ELSE '?' || $1 END FROM sys.charset);
CREATE FUNCTION sys.asciistr(sys.held) RETURNS text RETURN
    CASE WHEN $1 = '?' THEN '?' ELSE '\' || upper(lpad(to_hex(ascii(right($1, 1))), 4, '0')) END;
-- With a comma, as a session in another territory prints it.
CREATE FUNCTION sys.to_char(numeric, text) RETURNS text RETURN
    CASE WHEN $2 <> 'TM9' THEN NULL WHEN $1 = 1e100 THEN '1E+100'
         ELSE replace(regexp_replace(trim_scale($1)::text, '^(-?)0\.', '\1.'), '.', ',') END;
CREATE FUNCTION sys.to_char(timestamp, text) RETURNS text RETURN
    CASE WHEN $2 ~ '^SYYYY-MM-DD HH24:MI:SS(\.FF[1-9])?$' THEN
        CASE WHEN $1 < '0001-01-01' THEN '-' ELSE ' ' END
        || pg_catalog.to_char($1, replace(substr($2, 2), 'FF9', 'FF6"789"')) END;
CREATE FUNCTION sys.to_char(interval) RETURNS text RETURN
    CASE WHEN $1 < '0' THEN '-' ELSE '+' END
    || pg_catalog.to_char(greatest($1, -$1), CASE WHEN date_trunc('month', $1) = '0' THEN 'DD HH24:MI:SS.US' ELSE 'YY-MM' END);
