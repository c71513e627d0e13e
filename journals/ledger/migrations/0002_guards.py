"""The only way to append to the ledger, and the triggers that refuse anything else."""

from django.db import migrations

SQL = r"""
CREATE FUNCTION ledger_refuse() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE EXCEPTION 'the ledger is append-only: % on % is refused', TG_OP, TG_TABLE_NAME;
END $$;

CREATE TRIGGER ledger_is_append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON ledger_entry
    FOR EACH STATEMENT EXECUTE FUNCTION ledger_refuse();
-- ALWAYS: a connection that calls itself a replica does not get past it either.
ALTER TABLE ledger_entry ENABLE ALWAYS TRIGGER ledger_is_append_only;

CREATE FUNCTION ledger_append(
    happened timestamptz, recorded timestamptz, is_late bool, actor text, username text,
    types text[], versions int[], stations text[], sections text[], privates bool[], payloads text[]
) RETURNS bigint LANGUAGE plpgsql AS $$
DECLARE
    last_seq bigint;
    last_hash text;
    instant CONSTANT text := 'YYYY-MM-DD"T"HH24:MI:SS.US';
BEGIN
    SELECT seq, hash INTO last_seq, last_hash FROM ledger_head WHERE id = 1 FOR UPDATE;
    IF NOT FOUND THEN
        INSERT INTO ledger_head (id, seq, hash) VALUES (1, 0, repeat('0', 64)) ON CONFLICT DO NOTHING;
        SELECT seq, hash INTO last_seq, last_hash FROM ledger_head WHERE id = 1 FOR UPDATE;
    END IF;
    FOR i IN 1 .. cardinality(types) LOOP
        last_seq := last_seq + 1;
        last_hash := encode(sha256(convert_to(concat_ws(
            E'\n', last_hash, last_seq, types[i], versions[i],
            to_char(happened AT TIME ZONE 'UTC', instant), to_char(recorded AT TIME ZONE 'UTC', instant),
            is_late::int, stations[i], sections[i], privates[i]::int, actor, username, payloads[i]
        ), 'UTF8')), 'hex');
        INSERT INTO ledger_entry (
            seq, type, version, at, recorded_at, late, station, section, private, actor, username,
            payload, hash
        ) VALUES (
            last_seq, types[i], versions[i], happened, recorded, is_late, stations[i], sections[i],
            privates[i], actor, username, payloads[i], last_hash
        );
    END LOOP;
    UPDATE ledger_head SET seq = last_seq, hash = last_hash WHERE id = 1;
    PERFORM pg_notify('ledger', last_seq::text);
    RETURN last_seq;
END $$;
"""


class Migration(migrations.Migration):
    dependencies = [("ledger", "0001_initial")]
    operations = [migrations.RunSQL([SQL])]
