"""Databases of each release under this library: as they are, updated, restored."""

import hashlib
import os
import subprocess
import unittest

import psycopg2
from releases import FIRST, INSTALL_SCRIPTS, RELEASED, UPDATE_SCRIPTS, Database, for_each_release, released

ROLES = """
    CREATE ROLE analyst; CREATE ROLE board; CREATE ROLE snoop;
    CREATE ROLE installer SUPERUSER"""
DEFAULT_GRANTS = "".join(
    f"ALTER DEFAULT PRIVILEGES GRANT ALL ON {kind} TO snoop WITH GRANT OPTION;"
    for kind in ("SCHEMAS", "TABLES", "FUNCTIONS")
)
TIMED = """options => '{"time": "at", "window": 50, "amount": "amount", "tolerance": 0.2}'"""
CALLS = [
    "hccc_cover('moves')",
    "hccc_cover('moves', 4, 'exact', costs => 'costs', id_type => NULL::int)",
    "hccc_verify(ARRAY[1, 11], 'moves', 5)",
    "hccc_edge_cover('moves', 5)",
    f"hccc_explain('moves', 5, {TIMED})",
    f"hccc_cycles('moves', 5, {TIMED})",
]
for id_type in ("smallint", "integer", "bigint", "numeric", "uuid"):
    table = "by_uuid" if id_type == "uuid" else "moves"
    for function in ("hccc_edge_cover", "hccc_explain", "hccc_cycles"):
        CALLS.append(f"{function}('{table}', 5, id_type => NULL::{id_type})")
    CALLS.append(f"hccc_edge_cover('{table}', 5, 'auto', NULL::{id_type})")
VIEWS = [f"SELECT * FROM {call}" for call in CALLS]
VIEWS += ["SELECT vertices, edges, cover_size, optimal FROM hccc_summary('moves')"]
VIEWS += [f"TABLE hccc_{view}" for view in ("current", "changes", "runs", "tracked")]
# Over the functions that came after the first release.
LATER_VIEWS = [
    f"SELECT * FROM hccc_rows(NULL::moves, 5, {TIMED})",
    f"SELECT * FROM hccc_vertices('moves', 5, {TIMED})",
    f"SELECT * FROM hccc_profile('moves', 5, {TIMED})",
    f"SELECT c.* FROM moves m, hccc_closes('moves', to_jsonb(m), 5, {TIMED}) c",
]
# On a table of an ordinary role, deferred on partitions, and with the cover of an analyst.
GUARDS = """
    CREATE TABLE parts (src int, dst int); CREATE INDEX ON parts (src); CREATE INDEX ON parts (dst);
    INSERT INTO parts VALUES (1, 2), (2, 3); ALTER TABLE parts OWNER TO board; SET ROLE board;
    CREATE TRIGGER g AFTER INSERT OR UPDATE ON parts FOR EACH ROW EXECUTE FUNCTION hccc_guard();
    RESET ROLE;
    CREATE TABLE tenants (src int, dst int, tenant int DEFAULT 1) PARTITION BY LIST (tenant);
    CREATE TABLE tenant1 PARTITION OF tenants FOR VALUES IN (1); INSERT INTO tenants TABLE parts;
    CREATE CONSTRAINT TRIGGER g AFTER INSERT OR UPDATE ON tenants INITIALLY DEFERRED
    FOR EACH ROW EXECUTE FUNCTION hccc_guard('{"per": "tenant"}');
    CREATE TABLE known (src int, dst int); INSERT INTO known VALUES (1, 2), (2, 3), (7, 7);
    GRANT SELECT ON known TO analyst; SET ROLE analyst;
    SELECT hccc_track('loops', 'known', min_length => 1); RESET ROLE;
    CREATE TRIGGER g AFTER INSERT OR UPDATE ON known
    FOR EACH ROW EXECUTE FUNCTION hccc_guard('{"min_length": 1, "tracked": "loops"}')"""
# These write, so the view is read only where a test means to run them.
WRITING_VIEW = """CREATE VIEW nightly AS
    SELECT t.run AS tracked, r.run AS refreshed, hccc_share('n', 'board') IS NULL AS shared,
           hccc_unshare('n', 'board') IS NULL AS unshared,
           hccc_set_retention('n', '1 day') IS NULL AS kept, hccc_untrack('n') IS NULL AS removed
    FROM hccc_track('n', 'moves') t, hccc_refresh(t.name) r"""

# Every object of the extension, with all that can differ about it.
OBJECTS = """
    WITH member AS (
        SELECT classid, objid FROM pg_depend JOIN pg_extension x ON x.oid = refobjid
        WHERE extname = 'hccc' AND deptype = 'e'),
    relation AS (
        SELECT c.* FROM pg_class c JOIN member ON (classid, objid) = (c.tableoid, c.oid))
    SELECT format('%s: %s', pg_describe_object(classid, objid, 0),
                  obj_description(objid, classid::regclass::name)) FROM member
    UNION ALL SELECT format('%s starts with %s', pg_describe_object(classid, objid, 0), initprivs)
    FROM member JOIN pg_init_privs ON (classoid, objoid) = (classid, objid)
    UNION ALL SELECT (pg_get_functiondef(p.oid), proowner::regrole, proacl)::text
    FROM pg_proc p JOIN member ON (classid, objid) = (p.tableoid, p.oid)
    UNION ALL SELECT (typname, typowner::regrole, typacl, typlen, typinput, typoutput, typreceive,
                      typsend)::text
    FROM pg_type WHERE typnamespace = 'hccc_store'::regnamespace
    UNION ALL SELECT (nspname, nspowner::regrole, nspacl)::text
    FROM pg_namespace WHERE nspname = 'hccc_store'
    UNION ALL SELECT (relname, relowner::regrole, relacl, reloptions, relreplident,
                      pg_get_viewdef(oid))::text FROM relation
    UNION ALL SELECT (relname, attnum, attname, format_type(atttypid, atttypmod), attnotnull,
                      attcollation, attacl, pg_get_expr(adbin, adrelid),
                      col_description(r.oid, attnum))::text
    FROM relation r JOIN pg_attribute ON attrelid = r.oid AND attnum > 0
    LEFT JOIN pg_attrdef ON (adrelid, adnum) = (attrelid, attnum)
    UNION ALL SELECT pg_get_indexdef(indexrelid) FROM relation JOIN pg_index ON indrelid = oid
    UNION ALL SELECT (conname, pg_get_constraintdef(c.oid))::text
    FROM relation r JOIN pg_constraint c ON conrelid = r.oid
    UNION ALL SELECT pg_get_triggerdef(t.oid) FROM relation r JOIN pg_trigger t ON tgrelid = r.oid
    UNION ALL SELECT (evtname, evtevent, evtowner::regrole, evtenabled, evttags)::text
    FROM pg_event_trigger
    UNION ALL SELECT (extconfig::regclass[], extcondition)::text
    FROM pg_extension WHERE extname = 'hccc'
    ORDER BY 1"""
# An edge cover's lengths and a lead's least length have other defaults from 1.3.0 on.
INTERFACE = """
    SELECT format('%s(%s) %s %s', proname,
                  CASE proname WHEN 'hccc_edge_cover'
                  THEN regexp_replace(pg_get_function_arguments(oid), '(integer DEFAULT) [^,]+', '\\1', 'g')
                  WHEN 'hccc_leads'
                  THEN regexp_replace(pg_get_function_arguments(oid), '(min_length integer DEFAULT) [^,]+', '\\1')
                  ELSE pg_get_function_arguments(oid) END,
                  pg_get_function_result(oid), provolatile)
    FROM pg_proc WHERE pronamespace = 'public'::regnamespace
    UNION ALL SELECT relname || string_agg((attname, atttypid::regtype)::text, '' ORDER BY attnum)
    FROM pg_class JOIN pg_attribute ON attrelid = oid
    WHERE relnamespace = 'public'::regnamespace GROUP BY relname"""


def rings_through(hub: int, count: int) -> str:
    """Triangles that share only the hub, with times in order and equal amounts."""
    return f"""INSERT INTO moves SELECT ring[hop], ring[hop + 1], hop, 100
        FROM generate_series({hub * 100}, {hub * 100 + 2 * count - 1}, 2) v, generate_series(1, 3) hop,
        LATERAL (SELECT ARRAY[{hub}, v, v + 1, {hub}]) r (ring);"""


def in_use(version: str, before: str = "") -> Database:
    """With views over every function, guards, and covers of several roles with history."""
    database = released(version, before)
    database.run(f"""
        CREATE TABLE moves (src int, dst int, at int, amount numeric);
        {rings_through(1, 4)} {rings_through(2, 3)} {rings_through(3, 2)}
        CREATE TABLE costs AS SELECT 1 AS vertex, 1.5 AS cost; CREATE TABLE doomed AS TABLE moves;
        CREATE VIEW by_uuid AS SELECT md5(src::text)::uuid src, md5(dst::text)::uuid dst FROM moves;
        GRANT SELECT ON moves, costs TO analyst; SELECT hccc_track('doomed', 'doomed');
        DROP TABLE doomed; SET ROLE analyst;
        SELECT hccc_track('plain', 'moves', costs => 'costs', retention => '1 year');
        SELECT hccc_track('timed', query => 'TABLE moves', {TIMED}), hccc_share('plain', 'board');
        RESET ROLE; DELETE FROM moves WHERE src = 2; {rings_through(4, 5)}
        SELECT hccc_refresh('plain'), hccc_refresh('timed'); {WRITING_VIEW}""")
    if version != FIRST:
        database.run(GUARDS)
    for i, view in enumerate(VIEWS if version == FIRST else VIEWS + LATER_VIEWS):
        database.run(f"CREATE VIEW v{i} AS {view}")
    return database


def setUpModule() -> None:
    Database(ROLES)


class UpgradeTest(unittest.TestCase):
    maxDiff = None

    def assert_tracking_goes_on(self, database: Database, hub: int) -> None:
        """The new hub has more rings than any before it."""
        ranking = "SELECT vertex::int FROM hccc_current WHERE name = 'plain' ORDER BY rank"
        refresh = "SELECT vertices_entered, vertices_left FROM hccc_refresh('{}')"
        before = database.run(ranking)
        self.assertEqual(database.run(refresh.format("plain")), [(0, 0)])
        database.run(rings_through(hub, hub + 1))
        for name in ("plain", "timed"):
            self.assertEqual(database.run(refresh.format(name)), [(1, 0)])
        self.assertEqual(database.run(f"SET ROLE board; {ranking}"), [(hub,), *before])
        database.run("RESET ROLE")
        self.assertEqual(database.run("TABLE nightly"), [(1, 2, False, False, False, False)])
        with self.assertRaisesRegex(psycopg2.Error, "public.doomed .* no longer exists"):
            database.run(refresh.format("doomed"))

    def assert_guards_hold(self, database: Database, version: str) -> None:
        if version == FIRST:
            return
        for table in ("parts", "tenants", "known"):
            self.assertEqual(database.state_of(f"INSERT INTO {table} VALUES (3, 4)"), "")
            self.assertEqual(database.state_of(f"INSERT INTO {table} VALUES (3, 1)"), "23514")
        self.assertEqual(database.state_of("INSERT INTO known VALUES (7, 8), (8, 7)"), "")

    def assert_store_is_closed(self, database: Database) -> None:
        rights = """
            SELECT nspname FROM pg_namespace
            WHERE nspname = 'hccc_store' AND has_schema_privilege('snoop', oid, 'USAGE, CREATE')
            UNION ALL SELECT relname FROM pg_class WHERE relnamespace = 'hccc_store'::regnamespace
            AND has_table_privilege('snoop', oid, 'SELECT, INSERT, UPDATE, DELETE, TRIGGER')
            UNION ALL SELECT proname FROM pg_proc WHERE pronamespace = 'hccc_store'::regnamespace
            AND has_function_privilege('snoop', oid, 'EXECUTE')"""
        self.assertEqual(database.run(rights), [])

    def test_released_scripts_are_frozen(self) -> None:
        for folder, count in ((INSTALL_SCRIPTS, len(RELEASED)), (UPDATE_SCRIPTS, len(RELEASED) - 1)):
            found = {
                f"{hashlib.sha256(script.read_bytes()).hexdigest()}  {script.name}"
                for script in folder.glob("*.sql")
            }
            self.assertEqual(found, set((folder / "SHA256SUMS").read_text().splitlines()))
            self.assertEqual(len(found), count)

    @for_each_release
    def test_views_covers_and_guards_work_before_and_after_the_update(self, version: str) -> None:
        database = in_use(version)
        self.assert_guards_hold(database, version)
        self.assert_tracking_goes_on(database, 5)
        before = database.views()
        self.assertNotIn([], before)
        self.assertEqual(before[0], [("(1)",), ("(3)",), ("(4)",), ("(5)",)])
        database.update()
        self.assertEqual(database.views(), before)
        self.assert_tracking_goes_on(database, 6)
        self.assert_guards_hold(database, version)
        order = "SET ROLE analyst; SELECT vertex FROM hccc_order(query => 'SELECT 2, ARRAY[1]')"
        self.assertEqual(database.run(order), [("2",), ("1",)])

    @for_each_release
    def test_an_updated_database_equals_a_fresh_one(self, version: str) -> None:
        for before in ("", "SET ROLE installer;"):
            with self.subTest(before):
                place = f'CREATE SCHEMA "Odd Place"; {before}'
                fresh = Database(f'{place} CREATE EXTENSION hccc SCHEMA "Odd Place"; RESET ROLE')
                updated = released(version, place, 'SCHEMA "Odd Place"')
                updated.update()
                self.assertEqual(updated.run(OBJECTS), fresh.run(OBJECTS))
                self.assertNotRegex(updated.dump("--schema-only").decode(), "GRANT|REVOKE")

    @for_each_release
    def test_released_functions_and_views_keep_their_form(self, version: str) -> None:
        fresh = Database("CREATE EXTENSION hccc")
        self.assertLessEqual(set(released(version).run(INTERFACE)), set(fresh.run(INTERFACE)))

    @for_each_release
    def test_a_dump_restores_into_this_version(self, version: str) -> None:
        database = in_use(version)
        for flag in ("--no-comments", "--column-inserts"):
            copy = database.restored(flag)
            installed = "SELECT extversion FROM pg_extension WHERE extname = 'hccc'"
            self.assertNotIn(copy.value(installed), RELEASED)
            self.assertEqual(copy.views(), database.views())
            self.assert_tracking_goes_on(copy, 5)
            self.assert_guards_hold(copy, version)

    @for_each_release
    def test_grants_on_the_views_survive_an_update_and_a_dump(self, version: str) -> None:
        database = released(version, "SET ROLE installer;")
        database.run("REVOKE ALL ON hccc_runs FROM PUBLIC; GRANT SELECT ON hccc_runs TO board")
        database.update()
        may_read = "SELECT has_table_privilege(r, 'hccc_runs', 'SELECT') FROM unnest('{board,snoop}'::name[]) r"
        for checked in (database, database.restored()):
            self.assertEqual(checked.run(may_read), [(True,), (False,)])

    @for_each_release
    def test_replication_goes_on_after_both_sides_are_updated(self, version: str) -> None:
        publisher, subscriber = released(version), released(version)
        rings = "query => 'SELECT n, n FROM generate_series({}, 9) n', min_length => 1, replace => true"
        publisher.run(f"SELECT hccc_track('r', {rings.format(1)})")
        publisher.run("CREATE PUBLICATION everything FOR ALL TABLES")
        # Within one cluster, a subscription cannot make its own slot.
        publisher.run(f"SELECT pg_create_logical_replication_slot('{publisher.name}', 'pgoutput')")
        subscriber.run(
            f"CREATE SUBSCRIPTION covers CONNECTION 'host={os.environ['PGHOST']} "
            f"user={os.environ['PGUSER']} dbname={publisher.name}' "
            f"PUBLICATION everything WITH (create_slot = false, slot_name = '{publisher.name}')"
        )
        self.addCleanup(subscriber.run, "DROP SUBSCRIPTION covers")
        subscriber.wait_until("SELECT bool_and(srsubstate IN ('s', 'r')) FROM pg_subscription_rel")
        subscriber.update()
        publisher.update()
        publisher.run(f"SELECT hccc_track('r', {rings.format(4)}, retention => '0')")
        subscriber.wait_until("SELECT max(run) = 2 FROM hccc_runs")
        for table in ("members", "changes", "runs"):
            rows = f"SELECT t::text FROM hccc_store.{table} t ORDER BY 1"
            self.assertEqual(subscriber.run(rows), publisher.run(rows))

    def test_the_update_closes_guards_to_others_and_names_those_to_look_at(self) -> None:
        database = in_use("1.1.0")
        create = "CREATE TRIGGER {} AFTER INSERT OR UPDATE ON moves FOR EACH ROW {} EXECUTE FUNCTION hccc_guard()"
        database.run(f"""
            GRANT TRIGGER ON moves TO snoop; SET ROLE snoop; {create.format('spy', '')};
            SELECT hccc_track('loops', query => 'VALUES (1, 1)', min_length => 1); RESET ROLE;
            {create.format('some_rows', 'WHEN (NEW.at > 0)')}""")
        database.connection.notices.clear()
        database.update()
        self.assertEqual(
            [notice.splitlines()[0].split(": ")[-1] for notice in database.connection.notices[:3]],
            ["spy on public.moves, some_rows on public.moves", "g on public.known", "some_rows on public.moves"],
        )
        for checked in (database, database.restored()):
            self.assertEqual(checked.state_of(f"SET LOCAL ROLE snoop; {create.format('more', '')}"), "42501")
            self.assert_guards_hold(checked, "1.1.0")

    def test_data_alone_is_restored_without_the_triggers(self) -> None:
        database = Database(
            f"CREATE EXTENSION hccc; CREATE SCHEMA app; GRANT ALL ON SCHEMA app TO PUBLIC; SET search_path = app, public; {GUARDS}"
        )
        copy = database.restored("--schema-only")
        psql = ["psql", "-Xq", "-v", "ON_ERROR_STOP=1", "-o", os.devnull, copy.name]
        failed = subprocess.run(psql + ["-1"], input=database.dump("--data-only"), capture_output=True)
        self.assertIn(b"--disable-triggers", failed.stderr)
        subprocess.run(psql, input=database.dump("--data-only", "--disable-triggers"), check=True)
        copy.run("SET search_path = app, public")
        self.assertEqual(copy.run("TABLE known"), database.run("TABLE known"))
        self.assert_guards_hold(copy, RELEASED[-1])

    def test_default_privileges_do_not_open_the_store(self) -> None:
        self.assert_store_is_closed(Database(f"{DEFAULT_GRANTS} CREATE EXTENSION hccc"))
        database = in_use(FIRST, DEFAULT_GRANTS)
        database.run("SET ROLE snoop; GRANT SELECT ON hccc_store.members TO PUBLIC; RESET ROLE")
        copy = database.restored()
        self.assertEqual(copy.value("SELECT hccc_store.revoke_grants()"), ["snoop"])
        self.assert_store_is_closed(copy)
        database.update()
        self.assertIn("revoked the rights of snoop", database.connection.notices[-1])
        self.assert_store_is_closed(database)
        self.assert_store_is_closed(database.restored())

    def test_the_update_stops_at_another_roles_code_in_the_store(self) -> None:
        database = released(FIRST, DEFAULT_GRANTS)
        database.run("SET ROLE snoop; CREATE FUNCTION hccc_store.mine() RETURNS int RETURN 1")
        database.run("RESET ROLE")
        with self.assertRaisesRegex(psycopg2.Error, r"hccc_store.mine\(\)"):
            database.update()
        database.run("DROP FUNCTION hccc_store.mine")
        database.update()

    def test_tracking_outlasts_the_installers_powers(self) -> None:
        updated = in_use(FIRST, "SET ROLE installer;")
        fresh = Database("SET ROLE installer; CREATE EXTENSION hccc; RESET ROLE")
        fresh.run("ALTER ROLE installer NOSUPERUSER")
        self.addCleanup(fresh.run, "RESET ROLE; ALTER ROLE installer SUPERUSER")
        updated.update()
        self.assert_tracking_goes_on(updated, 5)
        track = "SELECT cover_size FROM hccc_track('r', query => 'VALUES (1, 2), (2, 3), (3, 1)')"
        self.assertEqual(fresh.value(f"SET ROLE analyst; {track}"), 1)
        for database in (updated, fresh):
            with self.assertRaisesRegex(psycopg2.Error, "permission denied"):
                database.run("SET ROLE installer; TABLE hccc_store.covers")

    @for_each_release
    def test_the_installer_can_be_dropped(self, version: str) -> None:
        database = released(version, "CREATE ROLE leaver SUPERUSER; SET ROLE leaver;")
        database.update()
        database.run("REASSIGN OWNED BY leaver TO postgres; DROP OWNED BY leaver; DROP ROLE leaver")
        self.assertNotRegex(database.dump("--schema-only").decode(), "GRANT|REVOKE")

    def test_tracking_outlasts_the_powers_of_the_bootstrap_superuser(self) -> None:
        database = Database("CREATE EXTENSION hccc")
        if database.connection.server_version >= 160000:
            self.skipTest("this server cannot demote it")
        database.run("BEGIN; SET ROLE installer; ALTER ROLE postgres NOSUPERUSER")
        self.addCleanup(database.run, "ROLLBACK")
        track = "SELECT cover_size FROM hccc_track('r', query => 'VALUES (1, 2), (2, 3), (3, 1)')"
        self.assertEqual(database.value(track), 1)
