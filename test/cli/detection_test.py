"""Times and amounts that nobody named, as exports keep them."""

import unittest
from typing import Any

from support import HERE_AND_THERE, ClientTest


def ring(header: str, *values: str) -> str:
    hops = zip(("k,l", "l,m", "m,k"), values)
    return f"payer,payee,{header}\n" + "".join(f"{ends},{rest}\n" for ends, rest in hops)


class DetectionTest(ClientTest):
    def lead(self, text: str, *flags: str) -> dict[str, Any]:
        """The only lead, which a file gives as its table does."""
        path = self.write("rows.csv", text)
        self.run_hccc("load", path, "--table", "rows", "--replace")
        sources = [["--file", path], *(["rows", *where] for where in HERE_AND_THERE)]
        results = [self.result("leads", *source, *flags) for source in sources]
        self.assertEqual(results[1:], results[:-1])
        self.assertEqual(len(results[0]), 1)
        return results[0][0]

    def test_digits_of_dates_are_scored_as_dates(self) -> None:
        noise = "x,y,{}\ny,z,{}\n"
        dates = self.lead(ring("day", "2023-12-30", "2023-12-31", "2024-01-02") + noise.format("2023-12-01", ""))
        for suffix, *flags in ([""], [".0"], ["", "--time", "day"]):
            days = [day + suffix for day in ("20231230", "20231231", "20240102")]
            digits = self.lead(ring("day", *days) + noise.format("20231201", "0"), *flags)
            self.assertIn("3 hops in 3 days", digits["reason"])
            self.assertEqual(digits["score"], dates["score"])
        times = ring("ts", "20231231235000", "20231231235900", "20240101001000")
        self.assertIn("in 20 minutes", self.lead(times, "--strict-order")["reason"])

    def test_other_numbers_stay_numbers(self) -> None:
        for text in (
            ring("block", "20231230", "20231231", "20240102"),
            ring("ts", "20231230", "20231232", "20240102"),
        ):
            self.assertIn("a time span of 8872", self.lead(text)["reason"])

    def test_an_amount_with_values_goes_before_one_without(self) -> None:
        text = ring("amount_usd,amount", "0,9", ",8", "0.00,7")
        self.assertEqual(float(self.lead(text)["amount"]), 7)

    def test_an_account_is_numbered_within_its_bank(self) -> None:
        rows = "7,1,8,1,50\n8,1,8,2,49\n8,2,7,1,48\n7,5,9,1,7\n9,2,7,6,7\n"
        lead = self.lead("From Bank,Account,To Bank,Account,Amount\n" + rows)
        self.assertEqual([hop["source"] for hop in lead["hops"]], ["(7,1)", "(8,1)", "(8,2)"])

    def test_debit_and_credit_accounts_need_a_direction_only_where_it_changes_the_answer(self) -> None:
        path = self.write("gl.csv", ring("day", "1", "2", "3").replace("payer,payee", "debit_account,credit_account"))
        self.run_hccc("load", path, "--table", "books")
        for source in (["--file", path], *(["books", *where] for where in HERE_AND_THERE)):
            self.assertEqual(len(self.cover(*source)), 1)
            for words in (["leads"], ["cover", "--time", "day"]):
                self.assert_fails(3, ["which way the money goes"], *words, *source)

    def test_a_partner_makes_no_statement_of_a_journal(self) -> None:
        rows = ",Account,Partner,Debit,Credit\nE1,Bank,Acme,0,90\nE1,Payables,Acme,90,0\n"
        self.assert_fails(3, ["journal lines"], "leads", "-f", self.write("j.csv", "Journal Entry" + rows))
        self.assertIn("statement", self.run_hccc("leads", "-f", self.write("s.csv", "Reference" + rows))[1])

    def test_a_placeholder_stops_only_a_call_that_names_its_column(self) -> None:
        text = ring("date,amount", "2025-01-13,9", "?,8", "2025-01-15,n/a")
        blanks = self.write("blanks.csv", text.replace("?", "").replace("n/a", ""))
        self.assertEqual(self.result("leads", "-f", "-", stdin=text.encode()), self.result("leads", "-f", blanks))
        path = self.write("stray.csv", text)
        for words in (["leads"], ["report", "-o", "-"]):
            messages = self.run_hccc(*words, "-f", path)[1]
            self.assertRegex(messages, 'line 4: took a placeholder in column "amount".*"n/a"')
            self.assertNotIn("goes without", messages)
            self.assert_fails(3, ["line 4", "n/a"], *words, "-f", path, "--amount", "amount")


if __name__ == "__main__":
    unittest.main()
