"""Every figure of the report is one that the rows in view support, and a search always answers."""

import itertools
import unittest
from decimal import Decimal

from report_page import PageTest, ledger_of
from sample_ledger import sample_ledger
from support import random_transfers

HUB = [(["hub", "a", "b"], "2026-01-10", 1000), (["hub", "c", "d", "e"], "2026-02-10", 2000), (["hub", "f", "g"], "2026-03-10", 3000)]


class ReportViewTest(PageTest):
    def show_text(self, text: str, *words: str) -> None:
        self.show("--file", self.write("ledger.csv", text), *words, height=1400)

    def listed(self) -> list[str]:
        return self.browser.texts("#items .measure")

    def test_narrows_by_period_and_amount_and_hides_an_account(self) -> None:
        self.show_text(ledger_of(*HUB))
        self.click("#tab-money")
        self.assertEqual(self.listed(), ["3K", "2K", "998"])
        self.narrow(until="2026-02-10")
        self.assertEqual(self.listed(), ["2K", "998"])
        self.narrow(until_time="12:00")
        self.assertEqual(self.listed(), ["998"])
        self.narrow(until_time="13:00", least="1500")
        self.click("#rank-1")
        self.assertEqual(self.listed(), ["2K"])
        self.assertEqual(self.text("#narrowed"), "Narrowed: date to 2026-02-10 13:00, amount from 1500.")
        self.click("#show-all")
        self.browser.type_into("search", "d")
        self.click("#hide")
        self.click("#tab-groups")
        self.assertCountEqual(self.browser.texts(".node title"), "hub a b f g".split())
        self.assertIn("5 accounts  ·  6 rows  ·  11,994 in all", self.text("#subject-facts"))
        self.click("#hidden button")
        self.assertEqual(len(self.column(1)), 10)

    def test_a_narrowed_view_has_the_figures_of_brute_force(self) -> None:
        for seed in range(4):
            rows = [(a, b, Decimal(amount), n % 9 + 1) for n, (a, b, amount, _) in enumerate(random_transfers(seed, accounts=8, rows=60))]
            self.show_text("from,to,amount,date\n" + "".join(f"{a},{b},{m},2026-01-0{d}\n" for a, b, m, d in rows), "-k", "4", "--no-profile")
            self.narrow(from_="2026-01-03", until="2026-01-06")
            rows = [row for row in rows if 3 <= row[3] <= 6]
            money = {(a, b): sum(r[2] for r in rows if r[:2] == (a, b)) for a, b, *_ in rows}
            paths = itertools.chain(*(itertools.permutations({a for a, _ in money}, n) for n in (3, 4)))
            cycles = [hops for path in paths if set(hops := list(zip(path, path[1:] + path[:1]))) <= set(money)]
            on_rings = [row for row in rows if any(row[:2] in hops for hops in cycles)]
            self.assertTrue(0 < len(on_rings) < len(rows))
            self.assertEqual(self.pairs("#figures", "b")["Rows on rings"], str(len(on_rings)))
            self.assertEqual(self.pairs("#figures", "small")["Money on rings"], f"{sum(row[2] for row in on_rings):,}")
            largest = [Decimal(text) for text in self.browser.value("view.money.map(ring => ring.money[0].digits)")]
            self.assertEqual(sorted(set(largest), reverse=True), sorted({min(map(money.__getitem__, hops)) for hops in cycles}, reverse=True))
            self.assertEqual(largest, sorted(largest, reverse=True))
            self.click("#tab-accounts")
            sent = {a: sum(row[2] for row in on_rings if row[0] == a) for a, *_ in on_rings}
            self.assertEqual([sent[int(a)] for a in self.browser.texts("#items .id")], sorted(sent.values(), reverse=True))

    def test_a_list_that_was_cut_says_so_and_goes_on_once_narrowed(self) -> None:
        customers = [(["bank", f"c{n}"], "2026-01-01", 9000 + n) for n in range(230)]
        self.show_text(ledger_of(*customers, (["x", "y"], "2026-01-02", 501)), "--no-profile")
        self.click("#tab-money")
        self.assertIn("Not every ring is listed", self.text("#order"))
        self.browser.type_into("search", "bank")
        self.click("#hide")
        self.click("#tab-money")
        self.assertEqual((self.listed(), self.text("#order")), (["500"], "1 in view. By the money that goes round"))

    def test_a_scheme_shows_its_laps_and_branches_and_stays_while_one_is_in_view(self) -> None:
        scheme = [
            "boss,mule,5000,2026-02-03 10:00", "mule,shell,4999,2026-02-03 11:00", "shell,boss,4998,2026-02-03 12:00",
            "boss,mule,8000,2026-03-03 10:00", "mule,shell,7999,2026-03-03 11:00", "shell,boss,15990,2026-03-03 12:00",
            "boss,mule2,8000,2026-03-03 10:20", "mule2,shell,7999,2026-03-03 11:20",
        ]
        self.show_text(sample_ledger() + "".join(f"0,{row}\n" for row in scheme))
        self.browser.value("choose(leads.find(lead => lead.rows.some(row => row.source.id === 'boss')))")
        self.assertIn("20,988 went all the way round  ·  2 laps of 3 hops, with branches", self.text("#subject-facts"))
        self.assertEqual(sorted(self.column(5).count(lap) for lap in "12"), [3, 5])
        self.click("#next")
        self.assertIn("Lap 1 of 2", self.text("#step"))
        self.click("#all-rings")
        self.narrow(from_="2026-03-01")
        self.assertIn("In view: 1 of 2 laps, with 5 of 8 rows", self.text("#reason"))
        self.assertEqual(self.text("[aria-selected=true] .measure"), "16K")
        self.browser.type_into("search", "mule2")
        self.click("#hide")
        self.browser.value("choose(view.leads.find(lead => lead.rows.some(row => row.source.id === 'boss')))")
        self.assertIn("7,999.00 went all the way round", self.text("#subject-facts"))

    def test_a_page_that_opens_on_leads_has_their_figures_and_their_cover(self) -> None:
        self.show_text(ledger_of((list("abcdefg"), "2026-01-01", 1000)))
        figures = self.pairs("#figures", "b")
        self.assertEqual([figures[name] for name in ("Money that went round", "Rows", "Accounts", "In the cover")], ["994", "7", "7", "1"])
        self.assertEqual(len(self.browser.texts(".node.cover")), 1)
        path = self.write("sample.csv", sample_ledger())
        self.show("--file", path)
        strong = [lead for lead in self.result("leads", "--file", path) if lead["by_chance"] == 0]
        senders = [{hop["source"] for hop in lead["hops"]} for lead in strong]
        cover = set(self.browser.value("view.cover.map(account => account.id)"))
        self.assertTrue(all(cover & lead for lead in senders) and len(cover) <= len(strong))
        figures = self.pairs("#figures", "b")
        self.assertEqual([figures["Accounts"], figures["In the cover"]], [str(len(set().union(*senders))), str(len(cover))])
        self.assertNotIn("% of all", self.visible_text())

    def test_a_reversal_is_no_money_traded(self) -> None:
        self.show_text("from,to,amount\na,b,100\na,b,-100\nb,a,150\nc,d,70\nc,d,-20\nd,c,60\n", "--no-profile")
        for least in ("", "1"):
            self.narrow(least=least)
            self.assertEqual(self.browser.texts("#largest .measure, #largest small"), ["50", "110 traded in 3 rows"])
            self.assertEqual(self.pairs("#figures", "b")["Money on rings"], "260")

    def test_currencies_are_never_added_and_each_amount_has_its_own(self) -> None:
        lines = ledger_of((["a", "b", "c"], "2026-01-01", 1000), (["a", "d"], "2026-02-01", 90000), (["x", "y"], "2026-03-01", 40)).splitlines()
        text = "".join(f"{line},{unit}\n" for line, unit in zip(lines, "currency EUR EUR EUR JPY JPY EUR USD".split()))
        self.show_text(text, "--where", "currency=JPY")
        self.assertEqual(self.listed(), ["90K JPY"])
        self.show_text(text, "--rate", "EUR=1", "--rate", "JPY=0.01", "--rate", "USD=1.5")
        self.assertEqual(self.browser.texts("#largest .measure"), ["998 EUR", "900 EUR", "40 EUR"])
        self.show_text(text)
        self.assertEqual(self.browser.texts("#largest .measure"), ["998 EUR", "90K JPY"])
        self.assertEqual(self.pairs("#figures", "small")["Money that went round"], "998 EUR + 90K JPY")
        self.browser.type_into("search", "a")
        self.assertIn("sends 1,000 EUR + 90,000 JPY in 2 ring rows", self.text("#subject-facts"))
        self.assertCountEqual(self.column(5), ["EUR", "EUR", "JPY", "JPY"])
        self.assertIn("90K JPY", self.browser.texts(".labels text"))
        self.browser.type_into("search", "x")
        self.click("#next")
        self.assertNotIn("went all the way round", self.visible_text())

    def test_amounts_are_narrowed_in_the_unit_that_is_shown(self) -> None:
        self.show_text(ledger_of((["a", "b"], "2026-01-01", 11 * 10**18), (["c", "d"], "2026-01-01", 9 * 10**18)).replace("amount", "value_wei"))
        self.click("#tab-money")
        self.narrow(least="10")
        self.assertEqual((self.text("#sizes-name"), self.listed()), ("ETH", ["11 ETH"]))

    def test_a_seller_sends_no_money(self) -> None:
        self.show_text(ledger_of(*HUB).replace("from,to", "seller,buyer"))
        self.browser.type_into("search", "hub")
        self.assertIn("sells for 6,000", self.visible_text())
        self.assertNotRegex(self.visible_text(), r"\bsen[dt]")

    def test_a_search_tells_on_a_ring_from_on_none(self) -> None:
        long = ["José  Müller", "ŁUKASZ", "DE89 3704 0044", "Straße 1", "e", "f", "g"]
        self.show_text(ledger_of((long, "2026-01-01", 900), *HUB[:1]) + "bakery,hub,2026-01-01 10:00,5\n")
        for typed, account in zip(("jose muller", "lukasz", "de8937040044", "STRASSE1"), long):
            self.browser.type_into("search", typed)
            self.assertEqual(self.text("#subject"), account)
            self.assertRegex(self.text("#subject-facts"), r"^On lead \d")
        self.browser.type_into("search", "bakery")
        self.assertIn("“bakery” is on no ring or lead", self.visible_text())
        self.assertNotIn("Network", self.visible_text())

    def test_every_account_on_a_ring_can_show_one(self) -> None:
        rings = [(["hub", f"a{n}", f"b{n}"], "2026-01-01", 100 + n) for n in range(260)]
        for rule in (("--no-profile",), ("--time", "date", "--amount", "amount")):
            self.show_text(ledger_of(*rings), *rule)
            for n in (0, 30, 259):
                self.browser.type_into("search", f"b{n}")
                self.click("#next")
                self.assertCountEqual(self.column(2), rings[n][0])


if __name__ == "__main__":
    unittest.main()
