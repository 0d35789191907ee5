"""The report, as a browser shows it."""

import csv
import io
import time
import unittest
from decimal import Decimal

from browser import Browser
from sample_ledger import FLAGS, sample_ledger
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

    def click(self, selector: str) -> None:
        self.browser.value(
            f"document.querySelector('{selector}').dispatchEvent(new Event('click', {{bubbles: true}}))"
        )

    def pairs(self, selector: str, value: str) -> dict[str, str]:
        texts = self.browser.texts
        return dict(zip(texts(f"{selector} dt"), texts(f"{selector} {value}")))

    def column(self, number: int) -> list[str]:
        return self.browser.texts(f"#rows td:nth-child({number})")

    def saved_rows(self, name: str) -> list[list[str]]:
        path = self.folder / name
        path.unlink(missing_ok=True)
        self.browser.call(
            "Browser.setDownloadBehavior", behavior="allow", downloadPath=str(self.folder)
        )
        self.browser.value("document.getElementById('save').click()")
        deadline = time.monotonic() + 60
        while not (path.exists() and path.stat().st_size > 0):
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.02)
        return list(csv.reader(io.StringIO(path.read_bytes().decode("utf-8-sig"), newline="")))

    def test_case_file_of_a_table(self) -> None:
        self.show("transfers", *FLAGS[:3], "7 days", *FLAGS[4:], "--per", "currency")
        texts = self.browser.texts
        facts = self.pairs("#facts", "dd")
        self.assertEqual(list(facts), ["Source", "Columns", "Period", "Rule"])
        self.assertIn("1,230 rows", facts["Source"])
        self.assertIn("sender → receiver", facts["Columns"])
        self.assertEqual(facts["Period"], "2026-03-01 to 2026-03-29 UTC")
        self.assertEqual(
            facts["Rule"],
            "Rings of 3 to 5 hops, in time order, within 7 days, with amount falling by at most 5% "
            "a hop and never rising, one currency at a time",
        )
        self.assertEqual(texts("#figures b"), ["3", "12", "144K", "11", "2"])
        self.assertEqual(texts("#items .id"), ["broker", "shell-co"])
        self.click("#rank-2")
        self.assertIn("6 accounts  ·  2 rings  ·  7 rows  ·  48,000.00", texts("#group-facts")[0])
        self.assertEqual(texts(".node.cover title"), ["shell-co"])
        self.assertEqual(len(texts(".node")), 6)
        self.assertEqual([len(texts(f"#{n} .arrow")) for n in ("network", "timeline")], [7, 7])
        self.assertEqual(
            texts("#rows tbody tr:nth-child(2) td"),
            ["2026-03-02 15:30", "acct-101", "acct-102", "9,650.00", "EUR", "2"],
        )
        self.click("th:nth-child(4) button")
        self.click("th:nth-child(4) button")
        self.assertEqual(self.column(6), list("7654321"))
        saved = self.saved_rows("group-2.csv")
        self.assertEqual(saved[0], ["sent_at", "sender", "receiver", "amount", "currency", "id"])
        self.assertEqual(
            saved[1], ["2026-03-12T14:00:00+00:00", "acct-112", "shell-co", "4600.00", "EUR", "7"]
        )
        self.browser.type_into("search", "ACCT-122")
        self.assertEqual(texts("#order, #group, #account"), ["1 of 11 match", "Group 1", "acct-122"])
        self.assertEqual(self.column(6), ["11", "10"])
        self.click("#whole-group")
        self.assertEqual(len(self.column(6)), 5)
        self.browser.type_into("search", "nobody")
        self.assertEqual(texts("#items .item"), [])

    def test_reads_a_table_once(self) -> None:
        self.sql(
            """CREATE FUNCTION noted() RETURNS SETOF transfers LANGUAGE plpgsql AS
               $$BEGIN RAISE NOTICE 'a reading'; RETURN QUERY TABLE transfers; END$$"""
        )
        words = ["--query", "SELECT * FROM noted()", *FLAGS]
        self.assertEqual(self.run_hccc("report", *words, "-o", "-")[1].count("a reading"), 1)
        self.assertEqual(self.show(*words, "--local"), self.show(*words))

    def test_agrees_with_the_other_commands_in_any_row_order(self) -> None:
        header, *lines = sample_ledger().splitlines(keepends=True)
        words = ["--file", self.write("sample.csv", header + "".join(reversed(lines))), *FLAGS]
        backwards = self.show(*words)
        self.write("sample.csv", header + "".join(lines))
        self.assertEqual(self.show(*words), backwards)
        rows, vertices = self.result("rows", *words), self.result("vertices", *words)
        figures = self.pairs("#figures", "b")
        self.assertEqual(int(figures["Rings"]), len(self.result("cycles", *words)))
        self.assertEqual(int(figures["Rows on rings"]), len(rows))
        self.assertEqual(int(figures["In the cover"]), len(self.cover(*words)))
        money = sum(Decimal(row["amount"]) for row in rows)
        self.assertEqual(self.pairs("#figures", "small")["Money on rings"], f"{money:,}")
        self.click("#tab-accounts")
        listed = self.browser.texts("#items .id")
        self.assertEqual(listed, [vertex["vertex"] for vertex in vertices[: max(5, len(listed))]])
        steps = self.result("profile", *words)
        self.assertEqual(
            [title.split("\n")[1:] for title in self.browser.texts(".step title")][3],
            [
                "Real: {vertices} accounts, {ring_rows} rows".format(**steps[3]),
                "With the amounts shuffled: {vertices_by_chance} accounts, "
                "{ring_rows_by_chance} rows".format(**steps[3]),
            ],
        )
        self.assertIn("stands out", self.browser.texts("#profile-verdict")[0])
        self.show(*words, "--no-profile")
        self.assertIn("chance", self.pairs("#facts", "dd")["Left out"])

    def test_epochs_become_dates_and_amounts_keep_their_digits(self) -> None:
        wei = 10**26
        for scale in (1, 1000, 10**6):
            query = f"""SELECT s, t, (1772442000 + h * 3600) * {scale}::bigint AS ts, {wei} + w AS wei
                        FROM (VALUES (1, 2, 0, 2), (2, 3, 1, 3), (3, 1, 30, 1)) e (s, t, h, w)"""
            rule = ["--time", "ts", "--window", str(172800 * scale), "--amount", "wei"]
            self.show("--query", query, "--source", "s", "--target", "t", *rule)
            self.assertEqual(
                self.column(1), ["2026-03-02 09:00", "2026-03-02 10:00", "2026-03-03 15:00"]
            )
            self.assertIn("within 2 days", self.pairs("#facts", "dd")["Rule"])
        self.click("th:nth-child(4) button")
        self.assertEqual(self.column(4), [f"{wei + n:,}" for n in (3, 2, 1)])
        steps = self.write("steps.csv", "from,to,step\na,b,100\nb,c,9\nc,a,10\n")
        self.show("--file", steps, "--time", "step")
        self.assertEqual(self.column(1), ["9", "10", "100"])

    def test_values_that_are_not_finite(self) -> None:
        query = """SELECT * FROM (VALUES (1, 2, '-infinity'::timestamp, 'NaN'::numeric),
                       (2, 3, '2026-01-01', NULL), (3, 1, 'infinity', '-Infinity'), (3, 1, '2026-01-01', 5))
                   e (src, dst, at, amount)"""
        self.show("--query", query, "--time", "at", "--amount", "amount")
        self.click("th:nth-child(4) button")
        self.assertEqual(self.column(4)[:2], ["5", "-Infinity"])
        self.assertIn("Left out: 2 rows", self.browser.texts("#timeline-note")[0])

    def test_says_how_small_the_cover_could_be(self) -> None:
        pairs = "SELECT a, b FROM generate_series(1, 30) a, generate_series(1, 30) b WHERE (a * 7 + b * b) % 5 < 2"
        words = ["--query", pairs, "--algorithm", "tdb", "--order", "id", "-k", "4"]
        summary = self.result("summary", *words)[0]
        self.show(*words)
        self.assertFalse(summary["optimal"])
        self.assertEqual(
            self.pairs("#figures", "small")["In the cover"],
            f"at least {summary['lower_bound']} needed",
        )

    def test_text_stays_text(self) -> None:
        plain = ["</script><b>bold</b>", "<!--<script>", '"\\\u2028&amp;', "{{data}}", "a,\nb"]
        plain += ["x" * 250 + middle + "x" * 250 for middle in "AB"] + ["__proto__"]
        risky = ["007", "9007199254740993", "=cmd|' /C calc'!A0", "@a", "-1+1"]
        ids = plain + risky
        rows = io.StringIO()
        ring = [(a, b, a) for a, b in zip(ids, ids[1:] + ids[:1])]
        csv.writer(rows).writerows([("from", "to", "=<i>"), *ring])
        for width in (1200, 360):
            path = self.write("<b>.csv", rows.getvalue())
            self.show("--file", path, "-k", "none", "--key", "=<i>", width=width)
            self.assertCountEqual(self.browser.texts(".node title"), ids)
            self.assertEqual(self.browser.texts("h1, i"), ["Rings in <b>.csv"])
        # One label for each account, and the same everywhere.
        labels = set(self.column(1))
        self.assertEqual((len(labels), set(self.column(2))), (len(ids), labels))
        self.assertLessEqual(set(self.browser.texts(".node text, #items .id")), labels)
        self.assertLessEqual(max(map(len, labels)), 18)
        header, *saved = self.saved_rows("group-1.csv")
        self.assertEqual(header, ["from", "to", "'=<i>"])
        for cells in zip(*saved):
            self.assertCountEqual(cells, plain + [f"'{text}" for text in risky])
        self.browser.type_into("search", "xBx")
        self.assertEqual(self.browser.texts("#account"), [plain[6]])

    def test_rings_of_every_length(self) -> None:
        lengths = (*range(1, 10), 60, 3000)
        name = "r{}-WWWWWWWWWWWWWWWWWW{}".format
        rows = "".join(f"{name(n, i)},{name(n, (i + 1) % n)}\n" for n in lengths for i in range(n))
        path = self.write("lengths.csv", "from,to\n" + rows)
        self.show("--file", path, "-k", "none", "--min-length", "1")
        for length in lengths[:-1]:
            self.browser.type_into("search", f"r{length}-")
            self.assertEqual(len(self.browser.texts("#network polygon")), length)
            self.assertNotIn("NaN", self.browser.value("document.getElementById('network').innerHTML"))
        self.browser.type_into("search", "r3000-")
        self.assertRegex(self.browser.texts("#network-note")[0], r"^\d\d of 3,000 accounts")

    def test_25000_accounts_need_few_elements(self) -> None:
        rows = "".join(f"{n},{n - n % 3 + (n + 1) % 3}\n" for n in range(75_000))
        self.show("--file", self.write("many.csv", rows), "--effort", "0")
        self.assertEqual(self.pairs("#figures", "b")["In the cover"], "25,000")
        self.browser.value("document.getElementById('list').focus()")
        self.browser.press("End")
        self.assertEqual(self.browser.texts("[aria-selected=true] > :first-child"), ["25,000"])
        self.assertLess(len(self.browser.texts("*")), 400)
        self.browser.type_into("search", "60001")
        self.assertIn("60001", self.browser.texts(".node text"))

    def test_says_what_it_left_out(self) -> None:
        pairs = [(a, b) for a in range(70) for b in range(70) if a != b]
        rows = "".join(f"{a},{b},{min(n, 2)}\n" for a, b in pairs for n in range(1, 43))
        path = self.write("dense.csv", "from,to,sum\n,1,1\n" + rows)
        self.show("--file", path, "--amount", "sum", "--effort", "0", "--no-profile")
        figures = self.pairs("#figures", "b")
        self.assertEqual((figures["Rings"], figures["Rows on rings"]), ("over 500,000", "202,860"))
        self.assertRegex(self.pairs("#facts", "dd")["Left out"], "^1 row that lacks.* 2,860 ring rows")
        self.assertIn("another 2,860", self.browser.texts("#rows-title")[0])
        self.assertIn("Left out", self.browser.texts("#network-note")[0])
        self.assertLess(len(self.browser.texts("*")), 2000)
        for account, smallest in (("0", "1"), ("69", "2")):
            least = f"Math.min(...choice.group.rows.filter(r => r.source.id === '{account}').map(r => r.amount))"
            self.assertEqual(str(self.browser.value(least)), smallest)

    def test_no_rings(self) -> None:
        self.show("--query", "SELECT 1, 2", width=360)
        self.assertIn("No rings", self.browser.value("document.body.innerText"))
        self.assertEqual(self.browser.texts("#figures b"), ["0", "0", "0", "0"])


if __name__ == "__main__":
    unittest.main()
