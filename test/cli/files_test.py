"""--file and `hccc load`: a file gives the results of the table that it loads into."""

import gzip
import unittest
from datetime import date, datetime, timezone
from decimal import Decimal

from support import ClientTest, random_transfers

TIMED = ["--time", "sent_at", "--window", "4 days", "--amount", "amount", "--tolerance", "0.2"]
RING = "source,target\na,b\nb,c\nc,a\n"


def clean_file(prefix: str = "", last_row: str = "") -> str:
    rows = [f"{prefix}{s},{prefix}{t},{amount},{at}\n" for s, t, amount, at in random_transfers(2)]
    return "sender,receiver,amount,sent_at\n" + "".join(rows) + last_row


class FilesTest(ClientTest):
    def types(self, table: str) -> list[str]:
        columns = "SELECT attname || ' ' || atttypid::regtype FROM pg_attribute WHERE attrelid = %s::regclass"
        return [row[0] for row in self.sql(columns + " AND attnum > 0 ORDER BY attnum", table)]

    def test_file_and_table_agree(self) -> None:
        for prefix, last_row, id_type in (
            ("", "", "bigint"),
            ("", "7,007,1,2026-03-10\n", "text"),
            ("", "unknown,,1,\n", "text"),
            ("", "Total,,1,\n", "bigint"),
            ("1" + "0" * 22, "", "text"),
            ("konto-", "", "text"),
        ):
            with self.subTest(prefix=prefix, last_row=last_row):
                edges = self.write("edges.csv", clean_file(prefix, last_row))
                costs = self.write(
                    "costs.csv",
                    "vertex;cost\n" + "".join(f"{prefix}{v};{v % 4},5\n" for v in range(30)),
                )
                self.run_hccc("load", edges, "--table", "edges", "--replace")
                self.run_hccc("load", costs, "--table", "costs", "--replace")
                self.assertEqual(
                    self.types("edges")[:2], [f"sender {id_type}", f"receiver {id_type}"]
                )
                for command, flags in (
                    ("cover", ["--effort", "0"]),
                    ("explain", TIMED),
                    ("cycles", TIMED),
                ):
                    expected = self.result(command, "edges", *flags)
                    self.assertGreater(len(expected), 1)
                    self.assertEqual(self.result(command, "--file", edges, *flags), expected)
                self.assertEqual(
                    self.cover("--file", edges, "--costs", costs, *TIMED),
                    self.cover("edges", "--costs", "costs", *TIMED),
                )

    def test_a_spreadsheet_export_gives_the_clean_result(self) -> None:
        rows = [
            f"Zoë{s};Zoë{t};{float(amount):_.2f} €;{datetime.fromisoformat(at):%d.%m.%Y %H:%M}\r\n"
            for s, t, amount, at in random_transfers(2)
        ]
        body = "".join(rows).replace(".50", ",50").replace("_", ".")
        text = (
            "Zahlungen im März;;;\r\n;;;\r\n Sender ;RECEIVER;Amount;Sent At\r\n" + body + ";;;\r\n"
        )
        expected = self.result(
            "explain", "--file", self.write("clean.csv", clean_file("Zoë")), *TIMED
        )
        self.assertEqual(
            self.result("explain", "-f", "-", *TIMED, stdin=gzip.compress(text.encode("utf-16"))),
            expected,
        )
        path = self.write("export.csv", text.encode("cp1252"))
        self.assertEqual(self.result("explain", "--file", path, *TIMED), expected)
        self.assertIn("read as windows-1252", self.run_hccc("cover", "--file", path)[1])
        self.run_hccc("load", path, "--table", "export", "--encoding", "windows-1252")
        self.assertEqual(self.result("explain", "export", *TIMED), expected)

    def test_a_long_pipe_is_read_twice(self) -> None:
        rows = "".join(f"{n},{n + 1},{n},{'x' * 900}\n" for n in range(10_000))
        text = f"from,to,step,note\n{rows}10000,9998,10000,\n".encode()
        self.assertEqual(len(self.result("cycles", "--file", "-", "--time", "step", stdin=text)), 1)
        self.run_hccc("load", "-", "--table", "piped", stdin=text)
        self.assertEqual(self.sql("SELECT count(*), sum(step) FROM piped"), [(10_001, 50_005_000)])

    def test_load_chooses_types_and_names(self) -> None:
        path = self.write(
            "typed.csv",
            "fromId,toId,Amount (€),day,at,zip,ok,xmin,a;--,A\n"
            '1.0,1.00,"1,234.50",13/04/2026,2026-04-13T10:00+02:00,01067,TRUE,1,"tab\there\\N",NULL\n'
            '2,3,123456789012345678901234567890,03/04/2026,2026-04-13 08:00:00Z,80331,false,,"two\nlines","NULL"\n',
        )
        printed, messages = self.run_hccc("load", path, "--table", 'public."My Table"')
        self.assertEqual(printed, "")
        self.assertIn("loaded 2 rows", messages)
        self.assertEqual(
            self.types('"My Table"'),
            [
                "from_id text",
                "to_id text",
                "amount_€ numeric",
                "day date",
                "at timestamp with time zone",
                "zip text",
                "ok boolean",
                "xmin_2 bigint",
                "a text",
                "a_2 text",
            ],
        )
        eight = datetime(2026, 4, 13, 8, tzinfo=timezone.utc)
        self.assertEqual(
            self.sql('SELECT * FROM "My Table"'),
            [
                (
                    "1.0",
                    "1.00",
                    Decimal("1234.50"),
                    date(2026, 4, 13),
                    eight,
                    "01067",
                    True,
                    1,
                    "tab\there\\N",
                    None,
                ),
                (
                    "2",
                    "3",
                    123456789012345678901234567890,
                    date(2026, 4, 3),
                    eight,
                    "80331",
                    False,
                    None,
                    "two\nlines",
                    "NULL",
                ),
            ],
        )

    def test_load_names_the_ends_of_a_list_without_a_header(self) -> None:
        path = self.write(
            "out.konect", "% asym positive\n% 3 3 3\n1 2 1 100\n2\t3 1 200\n3 1 1 300\n"
        )
        self.run_hccc("load", path, "--table", "konect")
        self.assertEqual(
            self.types("konect"),
            ["source bigint", "target bigint", "column3 bigint", "column4 bigint"],
        )
        self.assertEqual(
            self.cover("konect", "--time", "column4"), self.cover("--file", path, "--time", "4")
        )

    def test_load_never_loses_a_table(self) -> None:
        self.sql(
            "CREATE TABLE precious AS SELECT 42 AS answer; CREATE VIEW answers AS TABLE precious"
        )
        good = self.write("good.csv", RING)
        self.assert_fails(3, ["already exists", "--replace"], "load", good, "--table", "precious")
        self.assert_fails(1, ["depend"], "load", good, "--table", "precious", "--replace")
        self.sql("DROP VIEW answers")
        self.assert_fails(
            3,
            ["line 5"],
            "load",
            self.write("bad.csv", RING + "d\n"),
            "--table",
            "precious",
            "--replace",
        )
        self.assert_fails(
            2, ["not a table name"], "load", good, "--table", "x; DROP TABLE precious"
        )
        # Only the server finds this fault: the row is too wide for a page.
        wide = ",".join(f"c{n}" for n in range(1500)) + "\n" + ",".join(["1"] * 1500) + "\n"
        self.assert_fails(
            5, ["too big"], "load", self.write("wide.csv", wide), "--table", "precious", "--replace"
        )
        self.assertEqual(self.sql("TABLE precious"), [(42,)])
        self.run_hccc("load", good, "--table", "precious", "--replace")
        self.assertEqual(len(self.cover("precious")), 1)

    def test_messages(self) -> None:
        path = self.write("ring.csv", RING + "d,\n1.23457E+15,e\n")
        _, messages = self.run_hccc("cover", "--file", path, PGHOST=str(self.folder))
        self.assertIn("line 5: skipped a row", messages)
        self.assertIn('line 6: an id looks like a number that a program has rewritten: "1.23457E+15"', messages)
        self.assertEqual(self.run_hccc("cover", "--file", path, "--quiet")[1], "")
        for damaged, fault in (
            ("3.0", "rewritten"),
            ("3\u200b", "invisible"),
            ("n/a", "not a whole number"),
        ):
            odd = self.write("odd.csv", f"from,to\n1,2\n2,{damaged}\n3,1\n")
            self.assertRegex(self.run_hccc("cover", "--file", odd)[1], f"line 3: .*{fault}")
            self.assertRegex(
                self.run_hccc("load", odd, "--table", "odd", "--replace")[1], f"line 3: .*{fault}"
            )
        self.assert_fails(2, ["would overwrite"], "cover", "--file", path, "-o", path)
        self.assert_fails(3, ["cannot read"], "cover", "--file", str(self.folder / "absent.csv"))
        self.assert_fails(3, ["limit of 1 MiB"], "cover", "--file", "/dev/zero")
        costs = self.write("costs.csv", "vertex,cost\na,1\nb,-1\n")
        self.assert_fails(
            3, ["costs.csv, line 3", "negative"], "cover", "--file", path, "--costs", costs
        )


if __name__ == "__main__":
    unittest.main()
