"""rows, vertices, profile, closes, check and edge-cover: the same answer on every path."""

import csv
import io
import itertools
import json
import unittest
from typing import Any

from support import HERE_AND_THERE, ClientTest, random_transfers

COLUMNS = ["src", "dst", "amount", "at", "token", "weight", "id", "bank_a", "bank_b"]
TIMED = ["--time", "at", "--window", "4 days"]
RULES = [
    ["-k", "3"],
    ["--amount", "amount", "--tolerance", "0.1,0.02"],
    [*TIMED, "--amount", "amount", "--strict-order"],
    [*TIMED, "--any-order", "--per", "token", "--min-length", "2", "--amount", "amount"],
]
DETECTED: list[str] = []
TWO_COLUMNS = "--source bank_a --source src --target bank_b --target dst".split()


class EvidenceTest(ClientTest):
    paths: list[list[str]]

    @classmethod
    def setUpClass(cls) -> None:
        super().setUpClass()
        rows = [
            (s, t, amount, at, (9, 10)[n % 3 % 2], 1 + n * 7 % 5, n, f"b {s % 3}", f"b {t % 3}")
            for n, (s, t, amount, at) in enumerate(random_transfers(3, accounts=22, rows=110))
        ]
        text = io.StringIO()
        # A skipped row shifts the numbers of those behind it.
        csv.writer(text).writerows([COLUMNS, (None, *rows[0][1:]), *rows])
        path = cls.folder / "ledger.csv"
        path.write_text(text.getvalue())
        cls.connect("postgres").execute("CREATE DATABASE bare")
        for cursor in (cls.cursor, cls.connect("bare")):
            cursor.execute(
                """CREATE TABLE ledger (src int, dst bigint, amount numeric, at timestamp,
                       gone int, token int, weight float8, id int, bank_a text, bank_b text);
                   ALTER TABLE ledger DROP gone"""
            )
            cursor.copy_expert("COPY ledger FROM STDIN CSV HEADER", io.StringIO(text.getvalue()))
        cls.paths = [["ledger", "--local"], ["ledger", "-d", "bare"], ["--file", str(path)]]

    def agreed(self, command: str, *words: str) -> list[dict[str, Any]]:
        """The extension's answer, which every other path must give too."""
        answer = self.result(command, "ledger", *words)
        for path in self.paths:
            self.assertEqual(self.result(command, *path, *words), answer, (command, path, words))
        return answer

    def on_server_and_here(self, *words: str) -> list[dict[str, Any]]:
        answer = self.result(*words)
        self.assertEqual(self.result(*words, "--local"), answer, words)
        return answer

    def test_rows_are_the_hops_of_the_cycles(self) -> None:
        rows = self.agreed("rows", "-k", "3")
        cycles = [ring["cycle"] for ring in self.result("cycles", "ledger", "-k", "3")]
        hops = {hop for ids in cycles for hop in zip(ids, ids[1:] + ids[:1])}
        stored = self.sql("SELECT src::text, dst::text, id::text FROM ledger")
        self.assertEqual([row["id"] for row in rows], [n for s, t, n in stored if (s, t) in hops])
        self.assertEqual(list(rows[0]), COLUMNS)
        self.assertEqual(self.result("rows", "--query", "TABLE ledger", "-k", "3"), rows)

    def test_every_rule(self) -> None:
        for rule, ids in itertools.product(RULES, [DETECTED, TWO_COLUMNS]):
            with self.subTest(rule=rule, ids=ids):
                rows = self.agreed("rows", *rule, *ids)
                vertices = self.agreed("vertices", *rule, *ids)
                self.assertGreater(len(rows), 3)
                self.assertEqual(sum(vertex["ring_rows"] for vertex in vertices), len(rows))
                if "--amount" in rule:
                    steps = self.agreed("profile", *rule, *ids)
                    self.assertEqual(len(steps), 8 + ("--time" in rule))
        for measure in ("cycles", "rows", "tolerance"):
            self.agreed("vertices", *RULES[1], "--rank-by", measure)
        self.assertIsNone(self.agreed("explain", *TIMED, "--no-hops")[0]["hops"])

    def test_rows_do_not_depend_on_a_second_reading(self) -> None:
        query = "SELECT src, dst, md5(random()::text) AS note FROM ledger ORDER BY random()"
        found, expected = (
            [(row["src"], row["dst"]) for row in self.result("rows", *source, "-k", "3")]
            for source in (["--query", query], ["ledger"])
        )
        self.assertCountEqual(found, expected)

    def test_rows_keep_their_spelling_and_stay_text(self) -> None:
        lines = [
            ["from", "to", "=sum", "day", "memo"],
            ["007", "b", "1.234,50", "31.03.2026", "=1+1"],
            ["b", "x", "1", "01.04.2026", "on no ring"],
            ["b", "c", "-12,5", "01.04.2026", ""],
            ["c", "007", "0012", "02.04.2026", "-2+3"],
        ]
        text = "".join(";".join(line) + "\n" for line in lines).encode()
        words = ("rows", "--file", "-", "--format", "csv")
        raw, guarded = (
            list(csv.reader(io.StringIO(self.run_hccc(*words, flag, stdin=text)[0])))
            for flag in ("--raw", "--quiet")
        )
        self.assertEqual(raw, lines[:2] + lines[3:])
        changed = [b for a, b in zip(sum(raw, []), sum(guarded, [])) if a != b]
        self.assertEqual(changed, ["'=sum", "'=1+1", "'-2+3"])

    def test_per_compares_as_the_server_does(self) -> None:
        self.sql("CREATE EXTENSION citext")
        for per in (
            "round(token, id % 2)",
            "(CASE id % 2 WHEN 0 THEN 't' ELSE 'T' END || token)::citext",
            "token::text",
            "token::char(4)",
            "nullif(token, 9) + date '2026-01-01'",
        ):
            for source in ("src", "src::numeric"):
                query = f"SELECT {source} AS src, dst, amount, {per} AS token FROM ledger"
                words = ("--query", query, "--per", "token", "--amount", "amount")
                self.assertTrue(self.on_server_and_here("vertices", *words))
                self.on_server_and_here("profile", *words)

    def test_ids_of_several_columns(self) -> None:
        bank = "(chr(65 + {0}::int % 2 * 32) || repeat(' \"\\,', {0}::int % 3))".format
        # The server must rank numeric ids, and need not rank integers.
        for kind in ("int", "numeric"):
            self.sql(
                f"""CREATE VIEW {kind}_ids AS SELECT src::{kind}, dst,
                        {bank('src')} COLLATE "und-x-icu" AS bank_a, {bank('dst')} AS bank_b FROM ledger;
                    CREATE TABLE {kind}_costs AS SELECT DISTINCT (bank_a, src)::text AS vertex, 9 AS cost
                    FROM {kind}_ids WHERE src < 9 UNION VALUES ('(Z,99)', 1)"""
            )
            words = (f"{kind}_ids", *TWO_COLUMNS, "-k", "3")
            cheapest = self.on_server_and_here("cover", *words, "--costs", f"{kind}_costs")
            self.assertNotEqual(cheapest, self.on_server_and_here("cover", *words))
            through = ("--through", cheapest[0]["vertex"])
            self.assertTrue(self.on_server_and_here("cycles", *words, *through))

    def test_a_stored_row_closes_a_ring_if_it_is_a_ring_row(self) -> None:
        stored = self.sql("SELECT id::text, to_jsonb(l)::text FROM ledger l WHERE id % 37 = 5")
        outcomes = set()
        for rule, ids in zip(RULES[1:], [DETECTED, TWO_COLUMNS, DETECTED]):
            ring_rows = {row["id"] for row in self.result("rows", "ledger", *rule, *ids)}
            for number, row in stored:
                words = ("--row", row, *rule, *ids, "--key", "id")
                # Of several shortest rings, any will do.
                there, *here = (
                    [(ring["length"], ring["hops"][0]) for ring in self.result("closes", *path, *words)]
                    for path in (["ledger"], *self.paths)
                )
                self.assertEqual(here, [there] * len(here), words)
                self.assertEqual(len(there), number in ring_rows)
                outcomes.add(len(there))
        self.assertEqual(outcomes, {0, 1})

    def test_closes_takes_a_new_row(self) -> None:
        text = b"from,to,sum\na,b,100\nb,c,100\n"
        words = ["closes", "--file", "-", "--amount", "sum", "--tolerance", "0"]
        for row in (
            ["--row", "from=c", "--row", "TO=a", "--row", "sum=100"],
            ["--row", json.dumps({"from": "c", "to": "a", "sum": 100})],
        ):
            self.assertEqual(self.result(*words, *row, stdin=text)[0]["cycle"], ["c", "a", "b"])
        near = '{"from": "c", "to": "a", "sum": 100.00000000000000000001}'
        self.assertEqual(self.result(*words, "--row", near, stdin=text), [])
        self.assertEqual(self.agreed("closes", "--row", '{"src": null, "dst": 1}'), [])
        for bad in ("src", "{", '{"src": 1} 2', '{"src": 1x}', '{"src": 1, "src": 2}'):
            self.assert_fails(2, ["--row cannot be"], "closes", "ledger", "--row", bad)
        for path in (["ledger"], *self.paths):
            self.assert_fails(2, ['no value for column "dst"'], "closes", *path, "--row", "src=1")

    def test_closes_ignores_a_tracked_cover(self) -> None:
        self.sql("""SELECT "Graph Tools".hccc_track('daily', 'ledger', 3)""")
        source, target = self.result("cycles", "ledger", "-k", "3")[0]["cycle"][:2]
        words = ["closes", "ledger", "-k", "3", "--row", f"src={source}", "--row", f"dst={target}"]
        self.assertTrue(self.on_server_and_here(*words))
        self.assertEqual(self.on_server_and_here(*words, "--tracked", "daily"), [])
        for flags in HERE_AND_THERE:
            self.assert_fails(3, ["weekly"], *words, "--tracked", "weekly", *flags)

    def test_check(self) -> None:
        first = self.result("cycles", "ledger", "--max-cycles", "1", "-k", "none", "--min-length", "1")
        for path in (["ledger"], *self.paths):
            printed, messages = self.run_hccc("check", *path, "--format", "json", status=6)
            self.assertEqual(json.loads(printed), first)
            self.assertNotIn("stopped", messages)
            none = [*TIMED[:3], "1 second", "--strict-order", "--quiet"]
            self.assertEqual(self.run_hccc("check", *path, *none), ("", ""))
        ring = "".join(f"{n},{(n + 1) % 500}\n" for n in range(500)).encode()
        self.run_hccc("check", "--file", "-", "-k", "499", stdin=ring)
        self.run_hccc("check", "--file", "-", stdin=ring, status=6)

    def test_edge_cover(self) -> None:
        for words in (["-k", "3"], ["-k", "3", "--weight", "weight"], [*TIMED, "-k", "5", "--per", "token"]):
            cut = [(edge["source"], edge["target"]) for edge in self.agreed("edge-cover", *words)]
            left = ", ".join(f"({source}, {target})" for source, target in cut)
            query = f"SELECT * FROM ledger WHERE (src, dst) NOT IN ({left})"
            self.run_hccc("check", "--query", query, *(words if "--per" in words else [*words[:2], "--min-length", "3"]))
            cost = len(cut)
            if "--weight" in words:
                cost = self.sql(f"SELECT sum(weight) FROM ledger WHERE (src, dst) IN ({left})")[0][0]
            for path in (["ledger"], *self.paths):
                summary = self.result("summary", *path, *words, "--cover", "edges")[0]
                self.assertEqual((summary["cover_size"], summary["cover_cost"]), (len(cut), cost))
        name = "(chr(65 + {0}::int % 2 * 32) || {0}) COLLATE \"und-x-icu\"".format
        query = f"SELECT {name('src')} AS src, {name('dst')} AS dst FROM ledger"
        self.on_server_and_here("edge-cover", "--query", query, "-k", "3")
        self.assert_fails(2, ["--cover edges"], "summary", "ledger", "--weight", "weight")

    def test_says_which_columns_it_read_once(self) -> None:
        self.sql(
            """CREATE TABLE trades (tx_from text, tx_to text, seller text, buyer text);
               INSERT INTO trades VALUES ('a', 'market', 'a', 'b'), ('b', 'market', 'b', 'a')"""
        )
        there, here = (self.run_hccc("cover", "trades", *flags)[1] for flags in HERE_AND_THERE)
        self.assertEqual(there, here)
        for part in ('read source "tx_from" and target "tx_to"', "could be meant", "share no value"):
            self.assertEqual(there.count(part), 1, there)
        self.assertIn("--source seller --target buyer", there)
        self.assertNotIn("hccc_cover", there)

    def test_an_extension_of_another_version_is_not_asked(self) -> None:
        old = self.connect("bare")
        self.addCleanup(old.execute, "DROP EXTENSION hccc")
        for version in ("1.0.0", "1.2.0"):
            old.execute(f"DROP EXTENSION IF EXISTS hccc; CREATE EXTENSION hccc VERSION '{version}'")
            for command, *words in (["cover"], ["rows"], ["explain", *TIMED, "--no-hops"]):
                printed, messages = self.run_hccc(command, "ledger", "-d", "bare", *words)
                self.assertIn(f"the server has hccc {version} and", messages)
                expected, messages = self.run_hccc(command, "ledger", *words)
                self.assertEqual(printed, expected)
                self.assertNotIn("solving here", messages)


if __name__ == "__main__":
    unittest.main()
