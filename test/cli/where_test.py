"""--where, and --per on several columns: the rows that plain SQL selects, on every path."""

import csv
import io
import random
import unittest

from support import ClientTest, random_transfers

COLUMNS = "src dst amount at kind live deleted_at contract token id".split()
# Flags, and the same condition in SQL.
FILTERS = [
    (["deleted_at="], "deleted_at IS NULL"),
    (["deleted_at!="], "deleted_at IS NOT NULL"),
    (["kind=blocks", "kind=it's; \"x\""], "kind IN ('blocks', 'it''s; \"x\"')"),
    (["kind=needs", "kind="], "kind = 'needs' OR kind IS NULL"),
    (["kind!=needs"], "kind IS DISTINCT FROM 'needs'"),
    (["kind<>needs", "kind!="], "kind <> 'needs'"),
    (["kind>c"], "kind > 'c'"),
    (["amount>=1000.5", "amount < 1250"], "amount >= 1000.5 AND amount < 1250"),
    (["src>1.5", "dst!=3", "id<=99999999999999999999"], "src > 1 AND dst <> 3"),
    (["at>2026-03-12", "at<=2026-03-19 09:30"], "at > '2026-03-12' AND at <= '2026-03-19 09:30'"),
    (["deleted_at!=2026-04-01"], "deleted_at IS DISTINCT FROM '2026-04-01'"),
    (["LIVE=true", "token=9", "token=10"], "live AND token IN (9, 10)"),
]


def flags(conditions: list[str]) -> list[str]:
    return [word for condition in conditions for word in ("--where", condition)]


class WhereTest(ClientTest):
    paths: list[list[str]]

    @classmethod
    def setUpClass(cls) -> None:
        super().setUpClass()
        pick = random.Random(5).choice
        kinds = ["blocks", "needs", "it's; \"x\"", None]
        days = [None, None, "2026-04-01", "2026-04-02"]
        rows = [
            (*row, pick(kinds), pick(["true", "true", "false"]), pick(days), pick("ab"), pick([9, 10, 10, None]), n)
            for n, row in enumerate(random_transfers(4, accounts=12, rows=200))
        ]
        text = io.StringIO()
        csv.writer(text).writerows([COLUMNS, *rows])
        (cls.folder / "links.csv").write_text(text.getvalue())
        cls.cursor.execute(
            """CREATE TABLE links (src int, dst int, amount numeric, at timestamp, kind text,
                   live boolean, deleted_at date, contract text, token int, id int)"""
        )
        cls.cursor.copy_expert("COPY links FROM STDIN CSV HEADER", io.StringIO(text.getvalue()))
        cls.paths = [["links"], ["links", "--local"], ["--file", str(cls.folder / "links.csv")]]

    def test_every_path_reads_the_rows_that_sql_selects(self) -> None:
        for conditions, sql in FILTERS:
            query = ["--query", f"SELECT * FROM links WHERE {sql}"]
            expected = [row["id"] for row in self.result("rows", *query, "-k", "3")]
            self.assertTrue(expected, sql)
            for path in self.paths:
                rows = self.result("rows", *path, "-k", "3", *flags(conditions))
                self.assertEqual([row["id"] for row in rows], expected, (path, conditions))

    def test_a_type_of_an_extension_keeps_its_equality(self) -> None:
        self.sql("CREATE SCHEMA aside; CREATE EXTENSION citext SCHEMA aside")
        query = ["--query", "SELECT src, dst, upper(kind)::aside.citext AS kind FROM links"]
        expected = self.cover("links", "--where", "kind=needs")
        for path in (query, [*query, "--local"]):
            self.assertEqual(self.cover(*path, "--where", "kind=needs"), expected)

    def test_per_takes_several_columns(self) -> None:
        joined = ["--query", "SELECT *, contract || token + 10 AS pair FROM links", "--per", "pair"]
        ranked = ["--query", "SELECT src, dst, amount, contract, token::numeric FROM links", "--local"]
        for command in ("vertices", "profile"):
            expected = self.result(command, *joined, "--amount", "amount")
            self.assertTrue(expected)
            for path in (*self.paths, ranked):
                found = self.result(command, *path, "--amount", "amount", "--per", "contract", "--per", "token")
                self.assertEqual(found, expected, path)

    def test_a_new_row_must_meet_the_conditions_too(self) -> None:
        row = ["--row", "src=1", "--row", "dst=2", "--where", "amount>1000"]
        for path in self.paths:
            self.assertEqual(len(self.result("closes", *path, *row, "--row", "amount=1001")), 1)
            self.assertEqual(self.result("closes", *path, *row, "--row", "amount=1000"), [])
            self.assert_fails(2, ["no value for column", "amount"], "closes", *path, *row)

    def test_it_says_so_if_no_row_is_left(self) -> None:
        for path in self.paths:
            _, messages = self.run_hccc("check", *path, "--where", "kind=Blocks", status=3)
            self.assertRegex(messages, "no row meets the conditions.*\n.*values in --where")
            _, messages = self.run_hccc("cover", *path, "--where", "kind=blocks")
            self.assertNotRegex(messages, "no row meets|skipped")

    def test_bad_conditions(self) -> None:
        file = self.paths[-1]
        for condition in ("kind", "=blocks", "amount>="):
            self.assert_fails(2, ["hint"], "cover", *file, "--where", condition)
        self.assert_fails(2, ["exactly one value"], "cover", *file, *flags(["id>1", "id>2"]))
        self.assert_fails(2, ['"amount"', "a number"], "cover", *file, "--where", "amount=lots")
        for path in self.paths:
            self.assert_fails(3, ['"kind"'], "cover", *path, "--where", "knid=blocks")
        # As text, 900 would be above 1000.
        stray = self.write("stray.csv", "src,dst,amount\n1,2,n/a\n2,3,900\n3,1,900\n")
        self.assert_fails(3, ["line 2", "not a number"], "cover", "-f", stray, "--where", "amount>1000")


if __name__ == "__main__":
    unittest.main()
