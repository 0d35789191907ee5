"""The commands on tables: the same results from the extension and from --local, and the terminal."""

import csv
import errno
import io
import os
import pty
import re
import signal
import subprocess
import time
import unittest
from pathlib import Path

from support import HCCC, HERE_AND_THERE, ROOT, ClientTest, random_transfers

TIMED = ["--time", "at", "--window", "4 days", "--amount", "amount", "--tolerance", "0.2"]

# The source and the target, made from a number. Where equal ids can be spelt apart, they are.
ID_TYPES = {
    "integers": ("(s - 20)::smallint", "(t - 20)::bigint"),
    "text": ("'é\\\t' || s", "('é\\\t' || t)::varchar"),
    "collated": ('(chr(65 + s % 2 * 32) || s) COLLATE "und-x-icu"', "chr(65 + t % 2 * 32) || t"),
    "caseless": ("('Id' || s) COLLATE caseless", "'ID' || t"),
    "padded": ("s::char(4)", "(t || ' ')::varchar"),
    "numeric": ("s::numeric(9, 2)", "t"),
    "citext": ("('Id' || s)::citext", "('ID' || t)::citext"),
    "uuid": ("md5(s::text)::uuid", "md5(t::text)::uuid"),
    "bytea": ("int4send(s * 50)", "int4send(t * 50)"),
    "domain": ("s::account", "t::account"),
    "composite": ("(s % 3, s)::branch", "(t % 3, t)::branch"),
}


def all_shown_on(reader: int) -> str:
    """Drains and closes a terminal whose other end is closed. One read may give only a part."""
    shown = b""
    with open(reader, "rb", buffering=0) as terminal:
        try:
            while part := terminal.read(4096):
                shown += part
        except OSError as error:
            # This is how Linux says that nothing more will come.
            if error.errno != errno.EIO:
                raise
    return shown.decode()


class CommandsTest(ClientTest):
    @classmethod
    def setUpClass(cls) -> None:
        super().setUpClass()
        cls.cursor.execute(
            """CREATE EXTENSION citext;
               CREATE COLLATION caseless (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
               CREATE DOMAIN account AS integer;
               CREATE TYPE branch AS (bank integer, account integer);
               CREATE TABLE raw (s integer, t integer, amount numeric, at timestamptz, id serial);
               CREATE VIEW edges AS SELECT s AS src, t AS dst, amount, at, id FROM raw"""
        )
        cls.cursor.executemany("INSERT INTO raw VALUES (%s, %s, %s, %s)", random_transfers(1))
        cls.cursor.execute("INSERT INTO raw VALUES (NULL, 1, 1, now()), (2, 1, NULL, NULL)")

    def assert_local_agrees(self, *words: str) -> None:
        from_server = self.result(*words)
        self.assertGreater(len(from_server), 1, words)
        self.assertEqual(self.result(*words, "--local"), from_server, words)

    def test_cover_is_that_of_sql(self) -> None:
        for flags, arguments in (
            (["-k", "5"], "5"),
            (["-k", "none", "--min-length", "2"], "NULL, min_length => 2"),
            (
                ["-k", "4", "--algorithm", "BUR+", "--order", "id"],
                """4, 'bur+', options => '{"order": "id"}'""",
            ),
            (
                ["--effort", "0", "--source", "dst", "--target", "src"],
                """5, source => 'dst', target => 'src', options => '{"effort": 0}'""",
            ),
        ):
            expected = [
                row[0]
                for row in self.sql(f"""SELECT "Graph Tools".hccc_cover('edges', {arguments})""")
            ]
            self.assertEqual(self.cover("edges", *flags), expected)
            self.assertEqual(self.cover("edges", *flags, "--local"), expected)

    def test_every_id_type_with_costs(self) -> None:
        for name, (source, target) in ID_TYPES.items():
            with self.subTest(name):
                self.sql(
                    f"CREATE TABLE ids_{name} AS SELECT {source} AS src, {target} AS dst FROM raw"
                )
                self.sql(
                    f"""CREATE TABLE costs_{name} AS SELECT {target} AS vertex,
                        CASE t WHEN 3 THEN 'Infinity' ELSE t % 5 + 0.5 END::float8 AS cost
                        FROM generate_series(0, 60, 3) t"""
                )
                self.assert_local_agrees("cover", f"ids_{name}", "--effort", "0")
                self.assert_local_agrees(
                    "explain", f"ids_{name}", "--effort", "0", "--costs", f"costs_{name}"
                )
        self.assert_local_agrees("cover", "--query", "SELECT (s % 3, s), (t % 3, t) FROM raw; ")
        self.assert_local_agrees(
            "cycles", "ids_citext", "-k", "4", "--through", "id7", "--through", "none"
        )

    def test_time_options(self) -> None:
        for command in ("cover", "explain", "cycles"):
            self.assert_local_agrees(command, "edges", *TIMED, "--key", "id")
        self.assert_local_agrees("cycles", "edges", *TIMED, "--strict-order", "--max-cycles", "3")
        for columns, window in (
            ("at::date, amount::money", "3"),
            ("at::timestamp + interval '0.25 s', amount::float8", "1 mon -26 days 00:00:01"),
            ("extract(epoch FROM at)::int, amount * 1e20", "300000"),
        ):
            query = (
                f"SELECT * FROM (SELECT s::numeric, t, {columns} FROM raw) e (src, dst, at, amount)"
            )
            self.assert_local_agrees("explain", "--query", query, *TIMED[:3], window, *TIMED[4:])
        words = ("explain", "edges", *TIMED, "--format", "csv")
        self.assertEqual(
            self.run_hccc(*words, PGTZ="Asia/Kolkata")[0], self.run_hccc(*words, "--local")[0]
        )

    def test_summary(self) -> None:
        on_server, here = (self.result("summary", "edges", *flag)[0] for flag in HERE_AND_THERE)
        self.assertEqual(on_server["rows_skipped"], 1)
        self.assertEqual(on_server["cover_size"], len(self.cover("edges")))
        self.assertEqual(list(on_server.items())[:7], list(here.items())[:7])

    def test_server_without_the_extension_in_another_encoding(self) -> None:
        self.sql("CREATE DATABASE plain ENCODING 'WIN1252' TEMPLATE template0")
        plain = self.connect("plain")
        # The euro sign comes before é in this encoding, and after it in UTF-8.
        plain.execute("CREATE TABLE e AS VALUES ('é', '€'), ('€', 'ü'), ('ü', 'é')")
        printed, messages = self.run_hccc("explain", "e", "-d", "plain")
        self.assertIn("no hccc extension", messages)
        plain.execute("CREATE EXTENSION hccc")
        self.assertEqual(self.run_hccc("explain", "e", "-d", "plain"), (printed, messages.splitlines(True)[0]))

    def test_connects_as_psql_does(self) -> None:
        host, expected = os.environ["PGHOST"], self.run_hccc("cover", "edges")[0]
        for words in (
            ["-d", f"postgresql://postgres@/{self.database}?host={host}"],
            ["-d", f"dbname={self.database} host={host} user=postgres"],
            ["-d", self.database, "-h", host, "-U", "postgres", "-p", "5432"],
        ):
            printed, _ = self.run_hccc(
                "cover", "edges", *words, PGHOST=str(self.folder), PGUSER="x", PGDATABASE="x"
            )
            self.assertEqual(printed, expected)

        self.sql(
            "CREATE USER analyst PASSWORD 'for-a-test'; GRANT SELECT (src, dst) ON edges TO analyst"
        )
        rules = Path(host, "data/pg_hba.conf")
        rules.write_text("local all analyst scram-sha-256\n" + rules.read_text())
        self.sql("SELECT pg_reload_conf(), pg_sleep(0.2)")
        passwords = self.write("pgpass", "")
        os.chmod(passwords, 0o600)
        self.run_hccc("cover", "edges", "-U", "analyst", status=4, PGPASSFILE=passwords)
        self.write("pgpass", "*:*:*:analyst:for-a-test\n")
        self.assertEqual(
            self.run_hccc("cover", "edges", "-U", "analyst", PGPASSFILE=passwords)[0], expected
        )
        self.run_hccc(
            "cover",
            "raw",
            "--source",
            "s",
            "--target",
            "t",
            "-U",
            "analyst",
            status=1,
            PGPASSFILE=passwords,
        )

    def test_odd_names_and_ids_stay_text(self) -> None:
        guarded = ["=1+1", "+A1", "-2+3", "@SUM(A1)", "\t=1", " =1", "\r\n-x"]
        plain = [
            *("007", "+1", "-7", "-1.5e-3", "1e5", "3-4", "MAR1", "1234567890123456", "'x", "true"),
            'a,"b"\nc',
            "x'; DROP TABLE raw; --",
            "\x1b[2J",
            " x",
            "",
        ]
        self.sql(
            'CREATE TABLE "a\'b""c" AS SELECT id AS "From ""x", id AS "To ""x" FROM unnest(%s) id',
            guarded + plain,
        )
        for flags in HERE_AND_THERE:
            words = ['"a\'b""c"', "--min-length", "1", *flags]
            self.assertCountEqual(self.cover(*words), guarded + plain)
            for raw, expected in (
                ("--raw", guarded),
                ("--quiet", [f"'{text}" for text in guarded]),
            ):
                printed, _ = self.run_hccc("cover", *words, "--format", "csv", raw)
                self.assertCountEqual(
                    [row[0] for row in csv.reader(io.StringIO(printed))],
                    ["vertex", *expected, *plain],
                )
            self.assertNotIn("\x1b", self.run_hccc("cover", *words)[0])

    def test_errors_name_flags_and_set_the_exit_code(self) -> None:
        self.assert_fails(2, ['Did you mean "cover"'], "covr")
        self.assert_fails(2, ["--file"], "cover")
        self.assert_fails(2, ["-k cannot be"], "cover", "edges", "-k", "five")
        self.assert_fails(2, ["--min-length 2"], "cover", "edges", "-k", "2")
        self.assert_fails(2, ["--window needs --time"], "cover", "edges", "--window", "1 day")
        self.assert_fails(4, ["--file"], "cover", "edges", "-h", str(self.folder))
        self.assert_fails(
            1, ["cannot write"], "cover", "edges", "-o", str(self.folder / "no/where")
        )
        self.assert_fails(3, ["with --file"], "cover", str(ROOT / "Makefile"))
        for flags in HERE_AND_THERE:
            self.assert_fails(3, ["does not exist"], "cover", "nothing", *flags)
            self.assert_fails(3, ["--source s --target t"], "cover", "raw", *flags)
            self.assert_fails(
                3, ["cannot compare"], "cover", "--query", "SELECT 1, 'a'::text", *flags
            )
            self.assert_fails(
                2,
                ["--window must be an interval"],
                "cover",
                "edges",
                "--time",
                "at",
                "--window",
                "3",
                *flags,
            )
            self.assert_fails(
                3,
                ["division by zero"],
                "cover",
                "--query",
                "SELECT s, 1 / (t - 7) FROM raw",
                *flags,
            )
            self.assert_fails(
                1,
                ["read-only"],
                "cover",
                "--query",
                "SELECT s, nextval('raw_id_seq') FROM raw",
                *flags,
            )
        many = ["cover", "--query", "SELECT n, n + 1 FROM generate_series(1, 200000) n"]
        _, messages = self.run_hccc(*many, "--local", "--max-memory", "1MB", status=5)
        self.assertIn("--max-memory is", messages)
        self.assertNotIn("hccc.max_memory", messages)
        _, messages = self.run_hccc(*many, status=5, PGOPTIONS="-c hccc.max_memory=1MB")
        self.assertIn("hccc.max_memory is", messages)

    def test_messages_name_flags_and_leave_columns_alone(self) -> None:
        query = ["--query", "SELECT 1 AS source, 2 AS target, 3 AS min_length"]
        wrong = ["--time", "min_length", "--window", "1 day"]
        expected = '--window must be a number, since column "min_length" holds numbers'
        for flags in HERE_AND_THERE:
            self.assert_fails(2, [expected], "cover", *query, *wrong, *flags)

    def test_no_transaction_is_left_open(self) -> None:
        logged = "-c log_statement=all -c client_min_messages=log"
        for flags in HERE_AND_THERE:
            for query, status in (("SELECT 1, 2", 0), ("SELECT 1, absent", 3)):
                words = ["cover", "--query", query, *flags]
                messages = self.run_hccc(*words, status=status, PGOPTIONS=logged)[1]
                statements = [line for line in messages.splitlines() if "statement: " in line]
                self.assertRegex(statements[-1], "statement: (COMMIT|ROLLBACK)$")

    def test_a_server_error_keeps_every_line_of_each_part(self) -> None:
        refuse = r"""LANGUAGE plpgsql AS $$ BEGIN RAISE E'first\nsecond'
            USING DETAIL = E'third\nfourth', HINT = E'fifth\nsixth', TABLE = 'unshown'; END $$"""
        self.sql(f"CREATE FUNCTION refused_value() RETURNS int {refuse}")
        self.sql(f"CREATE FUNCTION refused_table() RETURNS event_trigger {refuse}")
        self.sql("CREATE EVENT TRIGGER refusal ON ddl_command_start EXECUTE FUNCTION refused_table()")
        self.addCleanup(self.sql, "DROP EVENT TRIGGER refusal")
        # A stream of rows and a plain statement get their errors from different libraries.
        commands = [["cover", "--query", "SELECT 1, refused_value()", *flags] for flags in HERE_AND_THERE]
        commands.append(["load", self.write("refused.csv", "src,dst\n1,2\n"), "--table", "refused"])
        for words in commands:
            self.assertRegex(
                self.run_hccc(*words, status=1)[1],
                r"error: first\s+second\s+detail: third\s+fourth\s+hint: fifth\s+sixth\n$",
            )

    def test_help_and_version(self) -> None:
        version = self.sql("SELECT extversion FROM pg_extension WHERE extname = 'hccc'")[0][0]
        self.assertEqual(self.run_hccc("--version"), (f"hccc {version}\n", ""))
        manual = "".join((ROOT / f"docs/{page}.md").read_text() for page in ("client", "files", "sql"))
        commands = re.findall(r"^  ([a-z-]+)  ", self.run_hccc("--help")[0], re.MULTILINE)
        self.assertEqual(len(commands), 14)
        for command in commands:
            self.assertIn(f"| `{command}` |", manual)
            printed, _ = self.run_hccc(command, "--help")
            self.assertIn(f"Examples:\n  hccc {command} ", printed)
            for flag in re.findall(r"^  (?:-\w,)?(-[\w-]+)", printed, re.MULTILINE):
                in_sql = flag.lstrip("-").replace("-", "_")
                self.assertTrue(re.search(rf"`({flag}|{in_sql})\b", manual), flag)

    def wait_for_sleepers(self, count: int) -> None:
        deadline = time.monotonic() + 30
        while self.sql("SELECT count(*) FROM pg_stat_activity WHERE wait_event = 'PgSleep'") != [
            (count,)
        ]:
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.01)

    def test_interrupt_cancels_on_the_server_and_keeps_the_old_output(self) -> None:
        output = self.write("kept.csv", "old")
        query = "SELECT s, t FROM raw, pg_sleep(600)"
        for flags in HERE_AND_THERE:
            with subprocess.Popen(
                [HCCC, "cover", "--query", query, "-o", output, *flags], stderr=subprocess.PIPE
            ) as run:
                self.wait_for_sleepers(1)
                run.send_signal(signal.SIGINT)
                self.assertEqual(run.wait(), 130)
            self.wait_for_sleepers(0)
            self.assertEqual([path.read_text() for path in self.folder.glob("kept*")], ["old"])

    def test_progress_shows_on_a_terminal_only(self) -> None:
        query = "SELECT n, n + length(pg_sleep(0.06)::text) FROM generate_series(1, 20) n"
        reader, terminal = pty.openpty()
        with subprocess.Popen(
            [HCCC, "cover", "--query", query],
            stdout=subprocess.PIPE,
            stderr=terminal,
            env=os.environ | {"TERM": "xterm"},
        ) as run:
            self.assertNotIn("\r", self.run_hccc("cover", "--query", query)[1])
            self.assertEqual(run.communicate()[0], b"vertex\n------\n")
        os.close(terminal)
        self.assertRegex(all_shown_on(reader), r"reading rows, \d+%.*\r\x1b\[K$")


if __name__ == "__main__":
    unittest.main()
