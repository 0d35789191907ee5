"""What the report holds, as a browser shows it."""

import csv
import io
import os
import re
import subprocess
import unittest
from decimal import Decimal

from report_page import PageTest
from sample_ledger import FLAGS, sample_ledger
from support import HCCC, random_transfers


class ReportTest(PageTest):
    def test_case_file_of_a_table(self) -> None:
        self.show("transfers", *FLAGS[:3], "7 days", *FLAGS[4:], "--per", "currency")
        texts = self.browser.texts
        facts = self.pairs("#facts", "dd")
        self.assertEqual(list(facts), ["Source", "Columns", "Period", "Leads", "Rule"])
        self.assertIn("1,230 rows", facts["Source"])
        self.assertIn("sender → receiver", facts["Columns"])
        self.assertEqual(facts["Period"], "2026-03-01 to 2026-03-29 UTC")
        self.assertEqual(
            facts["Rule"],
            "Rings of 3 to 5 hops, in time order, within 7 days, with amount falling by at most 5% "
            "a hop and never rising, one currency at a time",
        )
        self.assertEqual(texts("#figures b")[1:], ["3", "12", "144K EUR", "11", "2"])
        self.assertEqual(texts("#items .id"), ["broker", "shell-co"])
        self.click("#rank-2")
        self.assertIn("6 accounts  ·  2 rings  ·  7 rows  ·  48,000.00", self.text("#subject-facts"))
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
        self.assertEqual(texts("#subject, #related a")[:2], ["acct-122", "Group 1"])
        self.assertRegex(self.text("#order"), r"^1 of \d+ match")
        self.assertEqual(self.column(6), ["10", "11"])
        self.click("#tab-groups")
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
        twice = ["--query", "SELECT * FROM noted() UNION ALL SELECT * FROM noted()", *FLAGS]
        page, messages = self.run_hccc("report", *twice, "-o", "-")
        self.assertEqual((page.count("a reading"), messages.count("a reading")), (0, 2))
        self.assertEqual(self.show(*words, "--local").replace(" --local", ""), self.show(*words))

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
        leads = self.result("leads", "--file", words[1], *FLAGS)
        self.assertEqual(self.browser.value("data.leads.map(l => l[3])"), [l["reason"] for l in leads])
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
            self.show("--file", path, "-k", "none", "--key", "=<i>", "--show", "3", width=width)
            self.click("#tab-groups")
            self.assertCountEqual(self.browser.texts(".node title"), ids)
            self.assertEqual(self.browser.texts("h1, i"), ["Cycles in <b>.csv"])
        self.assertEqual((set(self.column(1)), set(self.column(2))), (set(ids), set(ids)))
        # One label for each account, and the same everywhere.
        labels = set(self.browser.value("accounts.map(account => account.label)"))
        self.assertEqual(len(labels), len(ids))
        self.assertLessEqual(set(self.browser.texts(".labels text, #items .id")), labels)
        self.assertLessEqual(max(map(len, labels)), 27)
        header, *saved = self.saved_rows("group-1.csv")
        self.assertEqual(header, ["from", "to", "'=<i>", "'=<i>", "cut"])
        for cells in list(zip(*saved))[:4]:
            self.assertCountEqual(cells, plain + [f"'{text}" for text in risky])
        self.browser.type_into("search", "xBx")
        self.assertEqual(self.text("#subject"), plain[6])

    def test_cycles_of_every_length(self) -> None:
        lengths = (*range(1, 10), 60, 3000)
        name = "r{}-WWWWWWWWWWWWWWWWWW{}".format
        rows = "".join(f"{name(n, i)},{name(n, (i + 1) % n)}\n" for n in lengths for i in range(n))
        path = self.write("lengths.csv", "from,to\n" + rows)
        self.show("--file", path)
        for length in lengths[:-1]:
            self.browser.type_into("search", f"r{length}-")
            self.assertEqual(len(self.browser.texts("#network polygon")), length)
            self.assertNotIn("NaN", self.browser.value("document.getElementById('network').innerHTML"))
        self.browser.type_into("search", "r3000-")
        self.assertRegex(self.browser.texts("#network-note")[0], r"^\d+ of 3,000 vertices")

    def test_25000_accounts_need_few_elements(self) -> None:
        rows = "".join(f"{n},{n - n % 3 + (n + 1) % 3}\n" for n in range(75_000))
        self.show("--file", self.write("many.csv", rows), "--effort", "0")
        self.assertEqual(self.pairs("#figures", "b")["In the cover"], "25,000")
        self.browser.value("document.getElementById('list').focus()")
        self.browser.press("End")
        self.assertEqual(self.browser.texts("[aria-selected=true] > :first-child"), ["25,000"])
        self.assertLess(len(self.browser.texts("*")), 400)
        self.browser.type_into("search", "60001")
        self.assertIn("60001", self.browser.texts(".labels text"))

    def test_a_page_of_very_many_accounts_keeps_the_best_and_counts_all(self) -> None:
        for length, groups in ((3, "100,000 groups"), (300_000, "1 group")):
            rows = "".join(f"{n},{n - n % length + (n + 1) % length}\n" for n in range(300_000))
            self.show("--file", self.write("vast.csv", rows), "--effort", "0")
            self.assertEqual(self.pairs("#figures", "b")["Vertices on cycles"], "300,000")
            self.assertEqual(self.pairs("#figures", "small")["Cycles"], f"in {groups}")
            left_out = f"{300_000 - self.browser.value('accounts.length'):,}"
            self.assertLess(self.browser.value("accounts.length"), 250_000)
            self.assertIn(f"{left_out} vertices of low rank", self.pairs("#facts", "dd")["Left out"])
            self.assertTrue(self.browser.value("rows.every((row) => row.source.group && row.target.group)"))
            self.click("#tab-groups")
            self.assertIn(f"{length:,} vertices", self.text("#subject-facts"))
            self.browser.type_into("search", "250000")
            self.assertIn(f"Another {left_out} did not fit", self.text("#order"))
            self.browser.type_into("search", "nobody")
            self.assertIn("cannot tell whether “nobody” is on a cycle", self.visible_text())

    def test_says_what_it_left_out(self) -> None:
        pairs = [(a, b) for a in range(70) for b in range(70) if a != b]
        rows = "".join(f"{a},{b},{min(n, 2)}\n" for a, b in pairs for n in range(1, 43))
        path = self.write("dense.csv", "from,to,sum\n,1,1\n" + rows)
        self.show("--file", path, "--amount", "sum", "-k", "5", "--effort", "0", "--no-profile")
        figures = self.pairs("#figures", "b")
        self.assertEqual((figures["Rings"], figures["Rows on rings"]), ("over 500,000", "202,860"))
        self.assertRegex(self.pairs("#facts", "dd")["Left out"], r"^1 row that lacks.* 2,8\d\d ring rows")
        self.assertIn("another 2,8", self.browser.texts("#rows-title")[0])
        self.assertIn("Left out", self.browser.texts("#network-note")[0])
        self.assertLess(len(self.browser.texts("*")), 3000)
        for account, smallest in (("0", "1"), ("69", "2")):
            least = f"Math.min(...groups[0].rows.filter(r => r.source.id === '{account}').map(r => r.amount))"
            self.assertEqual(str(self.browser.value(least)), smallest)

    def test_no_rings_is_no_all_clear(self) -> None:
        self.show("--query", "SELECT 1, 2", width=360)
        self.assertEqual(self.text("#nothing h2"), "No cycles in the rows that were read")
        self.assertEqual(self.browser.texts("#figures b"), ["0", "0", "0", "0"])
        self.show("--file", self.write("gaps.csv", "from,to\na,\n"))
        self.assertEqual(self.text("#nothing h2"), "No rows were read")

    def test_holds_every_notice_even_when_quiet(self) -> None:
        path = self.write("<i>.csv", "from,to,amount\nAnn,bob,1\nBob,ann,2\n,x,3\n")
        said = self.run_hccc("report", "--file", path, "-o", "-")[1].replace(f"{self.folder}/", "")
        *messages, _ = re.findall("^hccc: (.*)", said, re.MULTILINE)
        self.show("--file", path, "--quiet")
        self.assertGreaterEqual(len(messages), 4)
        shown = self.browser.texts("#notice-list span")
        unquoted = [message.partition(': "')[0] for message in messages]
        self.assertEqual([text.lower() for text in shown], [f"{m.lower()}. " for m in unquoted])
        self.assertEqual(self.browser.texts("#notice-list small"), re.findall("hint: (.*)", said))

    def test_with_no_flags_it_opens_on_the_leads_beside_the_largest_money(self) -> None:
        trades = [f"0,{a},{b},3000000,2026-02-0{n} 10:00\n" for n in (1, 2) for a, b in zip("xy", "yx")]
        path = self.write("ledger.csv", sample_ledger() + "".join(trades))
        self.show("--file", path, height=1400)
        self.assertIn("time: sent_at  ·  amount: amount", self.pairs("#facts", "dd")["Columns"])
        leads = self.result("leads", "--file", path)
        self.assertEqual(self.text("#subject"), "Lead 1")
        self.assertEqual(self.text("#reason").replace(",", ""), leads[0]["reason"].replace(",", ""))
        self.assertEqual(len(self.column(1)), len(leads[0]["hops"]))
        self.assertEqual(
            self.browser.texts("#largest .item:first-child > *"),
            ["1", "x ⇄ y", "6M", "12M traded in 4 rows"],
        )
        sure = sum(lead["by_chance"] == 0 for lead in leads)
        self.assertTrue(0 < sure < len(leads))
        self.browser.value(f"choose(leads[{sure}])")
        self.assertEqual(self.text("#items :has(+ .chance-line) .rank"), str(sure))
        self.assertEqual(self.text(".chance-line + * .rank"), str(sure + 1))

    def test_the_lists_of_rings_are_those_of_brute_force(self) -> None:
        for seed in range(4):
            rows = random_transfers(seed, accounts=12 + 9 * seed, rows=50)
            money: dict[tuple[int, int], Decimal] = {}
            for a, b, amount, _ in rows:
                money[a, b] = money.get((a, b), Decimal(0)) + Decimal(amount)
            paths, rings = [[a] for a in {a for a, _ in money}], {}
            for path in paths:
                hops = list(zip(path, path[1:] + path[:1]))
                if len(path) > 1 and hops[-1] in money:
                    rings[frozenset(hops)] = min(money[hop] for hop in hops)
                ahead = [b for a, b in money if a == path[-1] and b > path[0] and b not in path]
                paths += [path + [b] for b in ahead if len(path) < 5]
            text = "".join(f"{a},{b},{amount}\n" for a, b, amount, _ in rows)
            self.show("--file", self.write("random.csv", "from,to,amount\n" + text), "--no-profile")

            def listed(script: str) -> list[Decimal]:
                each = "r => [r.money[0].digits, r.hops.map(h => [+h.source.id, +h.target.id])]"
                found = self.browser.value(f"{script}.map({each})")
                for amount, hops in found:
                    self.assertEqual(rings[frozenset((a, b) for a, b in hops)], Decimal(amount))
                return sorted((Decimal(amount) for amount, _ in found), reverse=True)

            best = sorted(rings.values(), reverse=True)
            self.assertEqual(listed("groups.flatMap(ringsOfGroup)")[:200], best[:200])
            self.assertEqual(set(listed("view.money")), set(best))

    def test_a_graph_with_no_times_or_amounts_gets_plain_words_and_cuts(self) -> None:
        pairs = {(a, b) for a, b, *_ in random_transfers(1, accounts=14, rows=30)} | {(3, 3)}
        text = "importer,imported\n" + "".join(f"m{a},m{b}\n" for a, b in sorted(pairs))
        self.show("--file", self.write("imports.csv", text), "--source", "importer", "--target", "imported")
        self.assertEqual(self.pairs("#facts", "dd")["Rule"], "Cycles of any length")
        self.assertNotRegex(self.browser.value("document.body.innerText").lower(), r"account|\bring|money|fraud")
        self.assertEqual(self.browser.texts("#tabs button"), ["To cut", "Cover", "Groups", "Vertices"])
        cuts = self.browser.value("cuts.map(({row}) => `${row.source.id},${row.target.id}`)")
        self.assertEqual(self.pairs("#figures", "b")["Edges to cut"], str(len(cuts)))
        self.assertEqual([",".join(row[:2]) for row in self.saved_rows("cuts.csv", "#save-cuts")[1:]], cuts)
        rest = "".join(f"{line}\n" for line in text.splitlines()[1:] if line not in cuts)
        self.run_hccc("check", "--file", self.write("rest.csv", rest), "-k", "none", "--min-length", "1")
        for number in range(len(cuts)):
            self.browser.value(f"choose(cuts[{number}])")
            self.assertCountEqual(self.column(1), self.column(2))
            self.assertEqual(self.column(3).count("cut"), 1)

    def test_a_bad_value_in_a_detected_column_costs_only_the_detection(self) -> None:
        path = self.write("bad.csv", "from,to,amount\na,b,1\nb,c,2\nc,a,1.2.3\n")
        self.show("--file", path)
        self.assertRegex(self.text("#notice-list li:last-child"), "goes without.*a bad value")
        self.assertEqual(self.pairs("#figures", "b")["Cycles"], "1")
        self.assert_fails(3, ["1.2.3"], "report", "--file", path, "--amount", "amount", "-o", "-")

    def test_detects_only_columns_that_the_role_may_read(self) -> None:
        self.sql("CREATE ROLE clerk LOGIN; GRANT SELECT (sender, receiver, amount) ON transfers TO clerk")
        self.show("transfers", "-U", "clerk")
        self.assertEqual(self.pairs("#facts", "dd")["Columns"], "sender → receiver  ·  amount: amount")

    def test_rows_without_a_detected_time_stay(self) -> None:
        self.show("--file", self.write("gaps.csv", "from,to,date\na,b,2026-01-02\nb,c,\nc,a,2026-01-01\n"))
        self.click("#tab-groups")
        self.assertEqual(self.column(1), ["2026-01-01", "2026-01-02", ""])

    def test_further_columns_only_with_show(self) -> None:
        lines = ["a,b,1,<b>rent</b>,x", ",b,1,skipped,x", "a,z,1,elsewhere,x", "b,c,1,,x", "c,a,1,=1,x"]
        text = "\n".join(["src,dst,amount,memo,secret", *lines, ""])
        path = self.write("memos.csv", text)
        self.run_hccc("load", path, "--table", "memos")
        for source in (["--file", path], ["memos"]):
            self.assertNotRegex(self.show(*source), "rent<|rent.u003c")
            self.assertNotRegex(self.show(*source, "--show", "memo"), "secret|elsewhere")
            self.assertCountEqual(self.column(4), ["<b>rent</b>", "", "=1"])
            self.assertIn("'=1", [row[3] for row in self.saved_rows("lead-1.csv")])
            self.assert_fails(3, ["memo"], "report", *source, "--show", "meno", "-o", "-")
        piped = self.run_hccc("report", "-f", "-", "--show", "memo", "-o", "-", stdin=text.encode())
        self.assertIn('"=1"', piped[0])

    def test_its_command_makes_it_again_and_holds_no_password(self) -> None:
        first = self.show("transfers", "--where", "currency!=it's", "--time", "sent_at", "--window", "7 days")
        self.assertRegex(self.text("#made"), r"hccc 1\.\d+\.\d+ on 2026-03-02 at 09:00 UTC")
        self.page.unlink()
        path = f"{os.path.dirname(HCCC)}:{os.environ['PATH']}"
        variables = os.environ | {"PATH": path, "SOURCE_DATE_EPOCH": "1772442000"}
        subprocess.run(self.text("#command"), shell=True, check=True, env=variables, capture_output=True)
        self.assertEqual(self.page.read_text(), first)
        name = self.database
        for words in (
            ["transfers", "-d", f"dbname={name} password='hunter2 x'"],
            ["transfers", f"--dbname=postgresql://:hunter2@/{name}"],
            ["transfers", f"-dpostgresql:///{name}?sslpassword=hunter2"],
            ["--query", "SELECT 1, 2 WHERE 'host=a password=hunter2' <> ''", "-d", name],
        ):
            self.assertNotIn("hunter2", self.show(*words))
            self.assertIn(name, self.text("#command"))


if __name__ == "__main__":
    unittest.main()
