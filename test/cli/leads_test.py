"""leads: the same answer on every path, with columns that nobody named."""

import csv
import io
import unittest
from typing import Any

from support import ClientTest, random_transfers

PLANTED = [
    ("=a", "b", "5000.00", "2026-03-12 10:00:00"),
    ("b", "c", "4990.00", "2026-03-12 10:20:00"),
    ("c", "d", "4985.00", "2026-03-12 10:30:00"),
    ("d", "=a", "4970.00", "2026-03-12 11:00:00"),
]
# Once in one sum, and once partly through a mule.
SCHEME = [
    ("s1", "s2", "4200.00", "2026-02-01 10:00:00"),
    ("s2", "s3", "4150.00", "2026-02-02 10:00:00"),
    ("s3", "s1", "4100.00", "2026-02-03 10:00:00"),
    ("s1", "s2", "9200.00", "2026-04-01 10:00:00"),
    ("s2", "s3", "6000.00", "2026-04-02 10:00:00"),
    ("s2", "mule", "3100.00", "2026-04-02 11:00:00"),
    ("mule", "s3", "3050.00", "2026-04-02 15:00:00"),
    ("s3", "s1", "9000.00", "2026-04-03 10:00:00"),
]


class LeadsTest(ClientTest):
    file: str

    @classmethod
    def setUpClass(cls) -> None:
        super().setUpClass()
        unknown = [("x", "y", None, "2026-03-11 09:00:00"), ("y", "z", "7.00", None), ("z", "x", None, None)]
        long = [(f"r{n}", f"r{(n + 1) % 12}", f"{n % 2 * 2000 + 5}.00", None) for n in range(12)]
        rows: list[Any] = [*random_transfers(3, accounts=30, rows=45), *PLANTED, *unknown, *long]
        text = io.StringIO()
        csv.writer(text).writerow(["payer", "payee", "Amount", "booked_at", "id", "token"])
        csv.writer(text).writerows((*row, n, n // 30) for n, row in enumerate(rows))
        cls.file = str(cls.folder / "ledger.csv")
        (cls.folder / "ledger.csv").write_text(text.getvalue())
        cls.connect("postgres").execute("CREATE DATABASE old")
        old = cls.connect("old")
        old.execute("CREATE EXTENSION hccc VERSION '1.1.0'")
        for cursor in (cls.cursor, old):
            cursor.execute(
                """CREATE TABLE ledger (payer text, payee text, "Amount" numeric, booked_at timestamp,
                                        id int, token int)"""
            )
            cursor.copy_expert("COPY ledger FROM STDIN CSV HEADER", io.StringIO(text.getvalue()))

    def agreed(self, *words: str) -> list[dict[str, Any]]:
        answer = self.result("leads", "ledger", *words)
        for path in (["ledger", "--local"], ["ledger", "-d", "old"], ["--file", self.file]):
            self.assertEqual(self.result("leads", *path, *words), answer, (path, words))
        return answer

    def test_the_planted_ring_leads(self) -> None:
        leads = self.agreed()
        reason = "4 hops in 60 minutes, in order; no amount differs from the one before by more than 0.4%"
        expected = {"rank": 1, "by_chance": 0, "length": 4, "amount": "4970.00", "reason": reason}
        self.assertEqual({name: leads[0][name] for name in expected}, expected)
        self.assertEqual([tuple(hop.values()) for hop in leads[0]["hops"]], [
            (source, target, time.replace(" ", "T"), amount, 1) for source, target, amount, time in PLANTED
        ])
        in_sql = self.sql("""SELECT cycle, by_chance FROM "Graph Tools".hccc_leads('ledger')""")
        self.assertEqual([(lead["cycle"], lead["by_chance"]) for lead in leads], in_sql)
        self.assertIn({"x", "y", "z"}, [set(lead["cycle"]) for lead in leads])
        self.assertEqual(max(lead["length"] for lead in leads), 12)

    def test_flags_narrow_and_order_it(self) -> None:
        self.assertEqual([lead["length"] for lead in self.agreed("--window", "2h", "--tolerance", "0.01")], [4])
        self.assertEqual({lead["length"] for lead in self.agreed("-k", "2", "--min-length", "2")}, {2})
        self.assertEqual(len(self.agreed("--max-cycles", "2", "--rank-by", "amount", "--key", "id")), 2)
        self.assertIsNone(self.agreed("--per", "token", "--where", "Amount>=1000", "--no-hops")[0]["hops"])

    def test_a_scheme_has_all_its_rows_on_every_path(self) -> None:
        file = self.write("scheme.csv", "payer,payee,amount,at\n" + "".join(",".join(row) + "\n" for row in SCHEME))
        self.cursor.execute("CREATE TABLE scheme (payer text, payee text, amount numeric, at timestamp)")
        self.cursor.executemany("INSERT INTO scheme VALUES (%s, %s, %s, %s)", SCHEME)
        (lead,) = self.result("leads", "scheme")
        self.assertEqual(self.result("leads", "--file", file), [lead])
        self.assertEqual((lead["length"], lead["amount"]), (len(lead["cycle"]), "13100.00"))
        self.assertTrue(lead["reason"].endswith("13100.00 went round in 2 laps of 8 rows"), lead["reason"])
        self.assertEqual([hop["source"] for hop in lead["hops"][: lead["length"]]], lead["cycle"])
        laps = [
            {(hop["source"], hop["target"], hop["amount"], hop["time"].replace("T", " "))
             for hop in lead["hops"] if hop["lap"] == lap}
            for lap in (1, 2)
        ]
        self.assertCountEqual(laps, [set(SCHEME[:3]), set(SCHEME[3:])])
        drawn = self.run_hccc("leads", "scheme", "--format", "dot")[0]
        self.assertEqual(drawn.count(" -> "), len(SCHEME))

    def test_every_amount_has_its_currency(self) -> None:
        rows = [(*row, "JPY" if n < 3 else "EUR") for n, row in enumerate(SCHEME)]
        file = self.write("mixed.csv", "payer,payee,amount,at,currency\n" + "".join(",".join(row) + "\n" for row in rows))
        self.cursor.execute("CREATE TABLE mixed (payer text, payee text, amount numeric, at timestamp, currency text)")
        self.cursor.executemany("INSERT INTO mixed VALUES (%s, %s, %s, %s, %s)", rows)
        (lead,) = self.result("leads", "mixed")
        self.assertEqual(self.result("leads", "--file", file), [lead])
        self.assertIsNone(lead["amount"])
        self.assertIn("9000.00 EUR and 4100.00 JPY went round", lead["reason"])
        self.assertEqual({(hop["amount"], hop["currency"]) for hop in lead["hops"]}, {row[2::2] for row in rows})
        self.assertRegex(self.run_hccc("leads", "mixed")[0], r"\.00 (EUR|JPY)\]-> ")

    def test_notices_and_errors_name_flags(self) -> None:
        for path in (["ledger"], ["ledger", "--local"], ["--file", self.file]):
            messages = self.run_hccc("leads", *path)[1]
            self.assertEqual(messages.count('by time "booked_at" and amount "Amount"'), 1, messages)
            self.assert_fails(2, ["--rank-by"], "leads", *path, "--rank-by", "rows")
        self.assertIn("so solving here", self.run_hccc("leads", "ledger", "-d", "old")[1])
        bare = self.write("bare.csv", "a,b\n1,2\n2,3\n3,1\n")
        self.assertIn("name it in --time", self.run_hccc("leads", "--file", bare)[1])
        self.assert_fails(2, ["--window needs --time"], "leads", "--file", bare, "--window", "1h")

    def test_an_id_stays_text_in_a_spreadsheet(self) -> None:
        printed = self.run_hccc("leads", "--file", self.file, "--format", "csv")[0]
        self.assertTrue(next(csv.DictReader(io.StringIO(printed)))["cycle"].startswith("'=a -["))


if __name__ == "__main__":
    unittest.main()
