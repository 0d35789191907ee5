"""The report of tracked leads: their cases with the verdicts."""

import unittest

from report_page import PageTest

NOTE = "</script><b>ours</b>"


class ReportCasesTest(PageTest):
    @classmethod
    def setUpClass(cls) -> None:
        super().setUpClass()
        cls.cursor.execute(
            """SET search_path = public, "Graph Tools";
               CREATE ROLE reviewer LOGIN; GRANT USAGE ON SCHEMA "Graph Tools" TO reviewer;
               SELECT hccc_track_leads('it''s aml', 'transfers'), hccc_share('it''s aml', 'reviewer');
               SELECT hccc_decide('it''s aml', 1, 'cleared', %s), hccc_decide('it''s aml', 2, 'escalated');
               DELETE FROM transfers WHERE sender = 'acct-120'; SELECT hccc_refresh('it''s aml');
               SELECT hccc_track('cover', 'transfers');
               SELECT hccc_track_leads('quiet', 'transfers', options => '{"where": {"sender": "broker"}}')""",
            [NOTE],
        )

    def test_a_reader_of_cases_sees_them_with_their_verdicts(self) -> None:
        self.show("--tracked", "it's aml", "-U", "reviewer", height=1400)
        self.assertEqual(self.text("#title"), "Cases of it's aml")
        ids = [str(case) for (case,) in self.sql("SELECT case_id FROM hccc_cases WHERE case_id > 2 ORDER BY 1")]
        self.assertEqual(self.browser.texts("#items .rank"), [*ids, "2", "1"])
        self.assertEqual(self.browser.texts("#items .badge"), ["escalated", "cleared"])
        self.click("#rank-1")
        self.assertEqual(self.text("#subject"), "Case 1")
        self.assertEqual(self.browser.value("[byId('mark').elements.status.value, byId('note').value]"), ["cleared", NOTE])
        self.assertRegex(self.text("#subject-facts"), r"18,500(\.00)? went .* Last decided by postgres .* 1 row changed or gone")
        self.assertCountEqual(self.column(2), ["broker", "acct-120", "acct-121", "acct-122", "acct-123"])
        self.assertIn(["Case 1", "cleared", NOTE], [row[:3] for row in self.saved_rows("marks.csv", "#save-marks")])
        self.click("#mark [value=open]")
        self.assertEqual(self.browser.texts("#items .badge"), ["escalated", "noted"])

    def test_laps_and_currencies_are_shown(self) -> None:
        self.sql(
            """CREATE TABLE mixed (LIKE transfers INCLUDING ALL); INSERT INTO mixed OVERRIDING SYSTEM VALUE TABLE transfers;
               UPDATE mixed SET currency = 'USD' WHERE id <= 3 OR id % 2 = 0 AND id > 30;
               INSERT INTO mixed OVERRIDING SYSTEM VALUE
               SELECT -id, sender, receiver, amount, currency, sent_at + '7 days' FROM mixed WHERE id <= 3;
               SELECT hccc_track_leads('mixed', 'mixed')"""
        )
        [(case, amount)] = self.sql("SELECT case_id, amount FROM hccc_cases WHERE currency = 'USD' AND laps = 2")
        self.addCleanup(self.sql, "SELECT hccc_untrack('mixed')")
        self.assertEqual(amount, 19000)
        self.show("--tracked", "mixed", height=1400)
        self.click(f"#rank-{case}")
        self.assertEqual(len(self.column(2)), 6)
        self.assertIn("USD", self.text("#detail"))

    def test_no_case_is_no_all_clear_and_mistakes_are_refused(self) -> None:
        for words, status, message in (
            (["--tracked", "cover"], 3, "has no cases"),
            (["--tracked", "quiet", "-U", "reviewer"], 3, "no leads that you may read"),
            (["--tracked", "quiet", "--tracked-owner", "reviewer"], 3, "no leads that you may read"),
            (["--tracked", "quiet", "transfers"], 2, "more than once"),
            (["--tracked", "quiet", "--where", "amount>5"], 2, "takes no flags"),
            (["transfers", "--tracked-owner", "postgres"], 2, "needs --tracked"),
        ):
            self.assertIn(message, self.run_hccc("report", *words, "-o", "-", status=status)[1])
        self.show("--tracked", "quiet")
        self.assertIn("hccc_run_notes", self.text("#nothing"))


if __name__ == "__main__":
    unittest.main()
