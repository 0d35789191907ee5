"""A mark belongs to a ring, in any list, after a reload and in the next report."""

import unittest
from pathlib import Path

from report_page import PageTest, ledger_of
from sample_ledger import sample_ledger

OLD = (["Ann", "007", "=Bo"], "2026-01-05", 1000)
STEADY = (["c1", "c2", "c3", "c4"], "2026-01-07", 50)
NOTE = '=1 </script><b>"odd", {{data}}\nZoë'


class ReportMarksTest(PageTest):
    def show_rings(self, *rings: tuple[list[str], str, float], words: tuple[str, ...] = (), name: str = "") -> None:
        self.show("--file", self.write("rings.csv", ledger_of(*rings)), *words, height=1400, name=name)

    def choose_lead(self, account: str) -> None:
        self.browser.type_into("search", account)
        self.browser.value("[...byId('related').children].at(-1).click(); new Promise(done => setTimeout(done, 50))")
        self.assertRegex(self.text("#subject"), r"^Lead \d+$")

    def mark(self) -> tuple[str, str]:
        status, note = self.browser.value("[byId('mark').elements.status.value, byId('note').value]")
        return status, note

    def badges(self) -> list[str]:
        return self.browser.texts("[aria-selected=true] .badge")

    def load(self, path: Path) -> str:
        self.browser.value("byId('loaded').textContent = ''")
        found = self.browser.call("Runtime.evaluate", expression="byId('marks-file')")["result"]["objectId"]
        self.browser.call("DOM.setFileInputFiles", files=[str(path)], objectId=found)
        wait = "new Promise(done => setInterval(() => byId('loaded').textContent && done(), 10))"
        self.browser.value(wait)
        return self.text("#loaded")

    def saved_both(self) -> list[Path]:
        """Under names that the next download leaves alone."""
        paths = []
        for button, name in (("#save-page", "report-with-marks.html"), ("#save-marks", "marks.csv")):
            self.saved(button, name)
            paths.append((self.folder / name).rename(self.folder / f"kept-{name}"))
        return paths

    def test_marks_are_saved_as_csv_and_in_a_copy(self) -> None:
        self.show("--file", self.write("sample.csv", sample_ledger()))
        self.click("#rank-2")
        hops, link = len(self.column(1)), self.browser.value("location.hash")
        self.click("[value=escalated]")
        self.browser.type_into("note", NOTE)
        self.click("#rank-1")
        self.click("[value=cleared]")
        header, *rows = self.saved_rows("marks.csv", "#save-marks")
        self.assertEqual(header, "item status note reason sent_at sender receiver amount lap marked_at".split())
        self.assertEqual([r[1:3] for r in rows if r[0] == "Lead 2"], [["escalated", f"'{NOTE}"]] * hops)
        self.assertEqual({r[1] for r in rows if r[0] == "Lead 3"}, {"open"})
        for copy in ("first.html", "second.html"):
            self.page = self.folder / copy
            self.page.write_text(self.saved("#save-page", "report-with-marks.html"))
            self.browser.open(self.page, link=link)
            self.assertEqual(self.browser.texts("#items .badge"), ["cleared", "escalated"])
            self.assertEqual((self.mark(), len(self.column(1))), (("escalated", NOTE), hops))
            self.assertEqual(self.text("#unsaved"), "")

    def test_marks_survive_a_refused_download_and_a_reload(self) -> None:
        self.show_rings(OLD)
        self.click("[value=cleared]")
        self.browser.type_into("note", NOTE)
        self.browser.call("Browser.setDownloadBehavior", behavior="deny")
        self.click("#save-page")
        self.browser.open(self.page)
        self.assertEqual(self.mark(), ("cleared", NOTE))
        self.assertIn("1 mark is not yet saved", self.visible_text())
        # The same address, for another ledger.
        self.show_rings(STEADY)
        self.assertNotIn("odd", self.saved("#save-page", "report-with-marks.html").partition('id="data"')[0])
        self.show_rings(STEADY, OLD)
        self.choose_lead("Ann")
        self.assertEqual(self.mark(), ("cleared", NOTE))

    def test_the_next_report_knows_what_is_new_has_grown_and_was_cleared(self) -> None:
        self.show_rings(OLD, STEADY)
        self.choose_lead("Ann")
        link = self.browser.value("byId('link').hash")
        self.click("[value=cleared]")
        self.browser.type_into("note", NOTE)
        page, marks = self.saved_both()
        for_excel = self.folder / "excel.csv"
        cells = self.saved_rows("marks.csv", "#save-marks")
        for_excel.write_text("".join(";".join('"' + c.replace('"', '""') + '"' for c in row) + "\r\n" for row in cells))
        later = (STEADY, (STEADY[0], "2026-02-07", 60), (["n1", "n2", "n3", "n4", "n5"], "2026-02-01", 7000), OLD)
        for number, path in enumerate((page, marks, for_excel) * 2):
            by_flag = number < 3
            self.show_rings(*later, words=("--marks", str(path)) if by_flag else (), name=str(number))
            if not by_flag:
                self.assertIn("Loaded 1 mark", self.load(path))
            self.assertIn("1 new, 1 grown, 1 cleared", self.visible_text())
            for account, badges in (("n1", ["new"]), ("c1", ["grown"]), ("Ann", ["cleared"])):
                self.choose_lead(account)
                self.assertEqual(self.badges(), badges)
            self.assertEqual(self.mark(), ("cleared", NOTE))
        self.browser.open(self.page, link=link)
        self.assertCountEqual(self.column(2), OLD[0])

    def test_a_mark_outlasts_reports_that_lack_its_ring(self) -> None:
        self.show_rings(OLD, STEADY)
        self.choose_lead("Ann")
        self.click("[value=escalated]")
        first = self.saved_both()[0]
        self.show_rings((["x", "y", "z"], "2026-03-01", 5), words=("--marks", str(first)), name="-gap")
        self.assertNotIn('"c1"', self.page.read_text())
        for number, path in enumerate([self.page, *self.saved_both()]):
            self.show_rings(OLD, words=("--marks", str(path)), name=str(number))
            self.assertEqual(self.badges(), ["escalated"])

    def test_a_cleared_ring_reopens_as_a_case_does(self) -> None:
        self.show_rings(OLD)
        self.click("[value=cleared]")
        paths = self.saved_both()
        for path in paths:
            for amount, status in ((1900, "cleared"), (2100, "open")):
                self.show_rings(OLD, (OLD[0], "2026-02-05", amount), words=("--marks", str(path)), name="-next")
                self.assertEqual(self.mark()[0], status)
                self.assertEqual("over twice the largest" in self.visible_text(), status == "open")
            detour = self.write("detour.csv", ledger_of(OLD).replace("Ann,007,", "Ann,new,2026-01-05 09:00,1001\nnew,007,"))
            self.show("--file", detour, "--marks", str(path), name="-next")
            self.assertEqual((self.badges()[0], self.mark()[0]), ("reopened", "open"))
            self.assertIn("a new account", self.visible_text())

    def test_one_ring_has_one_mark_in_every_list(self) -> None:
        rings = [(["hub", "gate", f"p{n}"], f"2026-01-0{n}", 1000 * n) for n in (1, 2, 3)]
        self.show_rings(*rings)
        self.click("#tab-groups")
        self.assertNotIn("Escalated", self.visible_text())
        self.click("#next")
        self.assertIn("p3", self.column(2))
        self.click("[value=escalated]")
        for status in ("open", "open"):
            self.click("#next")
            self.assertEqual(self.mark()[0], status)
        self.click("#tab-money")
        self.assertEqual((self.browser.texts("#items .badge"), self.badges()), (["escalated"], ["escalated"]))
        self.click("[value=cleared]")
        self.choose_lead("p3")
        self.assertEqual(self.browser.texts("#items .badge"), ["cleared"])
        self.assertEqual({row[1] for row in self.saved_rows("marks.csv", "#save-marks")[1:]}, {"open", "cleared"})

    def test_a_note_goes_to_the_chosen_lead_whatever_was_typed_before(self) -> None:
        self.show_rings(OLD, STEADY)
        self.choose_lead("c1")
        chosen = self.text("#subject")
        self.browser.type_into("least", "500")
        self.browser.type_into("note", "mine")
        self.assertEqual(self.text("#subject"), chosen)
        self.assertIn("not in view", self.visible_text())
        self.click("#show-all")
        self.assertEqual((self.badges(), self.mark()[1], len(self.column(1))), (["noted"], "mine", 4))

    def test_reads_the_csv_of_hccc_1_2(self) -> None:
        rows = ledger_of(STEADY).splitlines()[1:]
        lines = "".join(f"Lead 7,cleared,fine,why,{r.split(',')[2].replace(' ', 'T')}:00,{r.split(',')[0]},{r.split(',')[1]},{r.split(',')[3]}\n" for r in rows)
        path = self.write("old.csv", "\ufeffitem,status,note,reason,date,from,to,amount\n" + lines)
        self.show_rings(STEADY, words=("--marks", path))
        self.assertEqual((self.badges(), self.mark()), (["cleared"], ("cleared", "fine")))

    def test_the_command_reads_marks_that_a_spreadsheet_has_saved_again(self) -> None:
        ring = (["Zoë", "NA", "c"], "2026-01-25", 1000.5)
        self.show("--file", self.write("ring.csv", ledger_of(ring).replace("NA", '"NA"')))
        self.click("[value=cleared]")
        self.assertIn('"NA"', self.saved("#save-marks", "marks.csv"))
        lines = ["Status;Item;From;To;Date;Amount", 'Cleared;Lead 1;Zoë;"NA";25.01.2026 10:00;1.000,50']
        lines += ['Cleared;Lead 1;"NA";c;25.01.2026 11:00;999,50', "Cleared;Lead 1;c;Zoë;25.01.2026 12:00;998,50"]
        path = self.folder / "again.csv"
        path.write_text("\r\n".join(lines), encoding="utf-16")
        self.show("--file", str(self.folder / "ring.csv"), "--marks", str(path), name="-next")
        self.assertEqual(self.badges(), ["cleared"])

    def test_a_file_that_holds_no_marks_is_refused_with_its_cause(self) -> None:
        self.show_rings(OLD)
        ledger = self.write("rings.csv", ledger_of(OLD))
        for text, cause in (
            (ledger_of(OLD), "no marks"),
            ("item,status,note,reason,from,to\nLead 1,done,,,a,b\n", "status"),
            ("item,status,note,reason,payer,payee\nLead 1,open,,,a,b\n", "column"),
        ):
            path = self.write("wrong.csv", text)
            self.assert_fails(3, [cause], "report", "--file", ledger, "--marks", path, "-o", str(self.page))
            self.assertRegex(self.load(Path(path)), f"^No marks were loaded.*{cause}")


if __name__ == "__main__":
    unittest.main()
