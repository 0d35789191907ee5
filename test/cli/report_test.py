"""The report, as a browser shows it."""

import csv
import io
import unittest

from browser import Browser
from support import ROOT, ClientTest


class ReportTest(ClientTest):
    browser: Browser

    @classmethod
    def setUpClass(cls) -> None:
        super().setUpClass()
        cls.cursor.execute((ROOT / "scripts/demo_data.sql").read_text())
        cls.browser = Browser()
        cls.addClassCleanup(cls.browser.close)

    def show(self, *words: str, width: int = 1200) -> str:
        self.page = self.folder / f"{self._testMethodName}.html"
        self.run_hccc("report", *words, "-o", str(self.page))
        self.browser.open(self.page, width)
        return self.page.read_text()

    def tearDown(self) -> None:
        """No page fails, loads anything, or is wider than its window."""
        self.assertTrue(self.browser.value("document.documentElement.scrollWidth <= innerWidth"))
        events = self.browser.events
        self.assertEqual(
            [e for e in events if e["method"] in ("Runtime.exceptionThrown", "Log.entryAdded")], []
        )
        urls = {
            e["params"]["request"]["url"]
            for e in events
            if e["method"] == "Network.requestWillBeSent"
        }
        self.assertEqual(urls - {"data:,"}, {self.page.as_uri()})

    def test_ring_with_times_and_amounts(self) -> None:
        words = [
            "transfers",
            "--time",
            "sent_at",
            "--window",
            "7 days",
            "--amount",
            "amount",
            "--key",
            "id",
        ]
        self.assertEqual(self.show(*words, "--local"), self.show(*words))
        texts = self.browser.texts
        self.assertEqual(texts("#figures b")[:2], ["2", "0%"])
        self.assertEqual(texts("#rows span"), ["1", "shell-co", "2", "2", "broker", "1"])
        self.assertEqual(texts(".node text"), ["shell-co", "acct-101", "acct-102"])
        self.assertEqual(len(texts(".hop polygon")), 3)
        self.assertEqual(texts(".hop .amount"), ["9,800.00", "9,650.00", "9,500.00"])
        self.assertEqual(
            texts(".hop .time"), ["2026-03-02 09:00", "2026-03-02 15:30", "2026-03-03 10:10"]
        )
        self.assertEqual(
            texts("tr:nth-child(3) td"),
            ["2", "acct-101", "acct-102", "2026-03-02 15:30", "9,650.00", "−1.5%", "2"],
        )
        self.browser.value("document.getElementById('rank-2').click()")
        self.assertEqual(texts("#account"), ["broker"])
        self.browser.type_into("search", "ACCT-102")
        self.assertEqual(texts("#matches, #account"), ["1 of 2 match", "shell-co"])
        self.browser.type_into("search", "nobody")
        self.assertEqual(texts("#rows .row"), [])

    def test_hops_are_numbered_from_the_earliest(self) -> None:
        wei = "1" + "0" * 25 + "7"
        edges = self.write(
            "wei.csv", f"from,to,block,wei\na,b,100,{wei}\nb,c,9,{wei}\nc,a,10,{wei}\n"
        )
        costs = self.write("costs.csv", "vertex,cost\na,0.5\n")
        self.show("--file", edges, "--costs", costs, "--time", "block", "--amount", "wei")
        self.assertEqual(self.browser.texts(".step"), ["3", "1", "2"])
        self.assertEqual(
            self.browser.texts("tr:nth-child(2) td")[:5], ["1", "b", "c", "9", f"{int(wei):,}"]
        )

    def test_gap(self) -> None:
        pairs = "SELECT a, b FROM generate_series(1, 30) a, generate_series(1, 30) b WHERE (a * 7 + b * b) % 5 < 2"
        words = ["--query", pairs, "--algorithm", "tdb", "--order", "id"]
        summary = self.result("summary", *words)[0]
        self.show(*words)
        self.assertFalse(summary["optimal"])
        gap = float(self.browser.texts("#figures b")[1].rstrip("%"))
        self.assertAlmostEqual(
            gap, 100 * (1 - summary["lower_bound"] / summary["cover_size"]), delta=0.1
        )

    def test_ids_stay_text(self) -> None:
        ids = [
            "</script><b>bold</b>",
            "<!--<script>",
            "007",
            "9007199254740993",
            '"\\\u2028&amp;',
            "{{data}}",
            "x" * 500,
        ]
        rows = io.StringIO()
        csv.writer(rows).writerows([("from", "to"), *zip(ids, ids[1:] + ids[:1])])
        for width in (1200, 360):
            self.show("--file", self.write("<b>.csv", rows.getvalue()), "-k", "7", width=width)
            self.assertCountEqual(self.browser.texts("td:nth-child(2)"), ids)
            self.assertCountEqual(self.browser.texts(".node title"), ids)
            self.assertEqual(self.browser.texts("h1"), ["Rings in <b>.csv"])

    def test_rings_of_every_length(self) -> None:
        lengths = (*range(1, 10), 3000)
        # Wide ids leave no room for a round drawing at some lengths.
        name = "r{}-WWWWWWWWWWWWWWWWWW{}".format
        rows = "".join(f"{name(n, i)},{name(n, (i + 1) % n)}\n" for n in lengths for i in range(n))
        self.show(
            "--file",
            self.write("lengths.csv", "from,to\n" + rows),
            "-k",
            "none",
            "--min-length",
            "1",
        )
        for length in lengths:
            self.browser.type_into("search", f"r{length}-")
            self.assertEqual(len(self.browser.texts(".hop polygon")), min(length, 40))
            self.assertIn(f"takes {length:,} hop", self.browser.texts("#evidence")[0])

    def test_25000_accounts_need_few_elements(self) -> None:
        rows = "".join(f"{n},{n - n % 3 + (n + 1) % 3}\n" for n in range(75_000))
        self.show("--file", self.write("many.csv", rows), "--effort", "0")
        self.assertEqual(self.browser.texts("#figures b")[0], "25,000")
        self.browser.value("document.getElementById('list').focus()")
        self.browser.press("End")
        self.assertEqual(self.browser.texts("[aria-selected=true] > :first-child"), ["25,000"])
        self.assertLess(len(self.browser.texts("*")), 400)
        self.browser.type_into("search", "60001")
        self.assertIn("60001", self.browser.texts(".node text"))

    def test_no_rings(self) -> None:
        self.show("--query", "SELECT 1, 2", width=360)
        self.assertIn("No rings", self.browser.value("document.body.innerText"))
        self.assertEqual(self.browser.texts("#figures b"), ["0", "0%", "2"])


if __name__ == "__main__":
    unittest.main()
