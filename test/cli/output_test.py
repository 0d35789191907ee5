"""CSV that a program can join on, and workbooks that a spreadsheet shows as they are meant."""

import unittest
import zipfile
from typing import Any
from xml.etree import ElementTree

from support import HERE_AND_THERE, ClientTest

MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
IDS = ["007", "1234567890123456789", "NULL", "\\N", "NA", "1e5", "3-4", "true", "-12", "'q", " k"]


def ring_file(ids: list[str]) -> str:
    return "from,to\n" + "".join(f'"{a}","{b}"\n' for a, b in zip(ids, ids[1:] + ids[:1]))


def value_of(cell: ElementTree.Element) -> Any:
    """Text, a truth value, a number, or a tuple with the number of a date."""
    text = "".join(cell.itertext())
    if cell.get("t") == "inlineStr":
        return text
    if cell.get("t") == "b":
        return text == "1"
    return (round(float(text), 6),) if cell.get("s") else float(text)


class OutputTest(ClientTest):
    def workbook(self, *words: str) -> str:
        path = str(self.folder / "out.xlsx")
        self.run_hccc(*words, "--format", "xlsx", "-o", path)
        return path

    def cells(self, *words: str) -> list[list[Any]]:
        with zipfile.ZipFile(self.workbook(*words)) as book:
            sheet = ElementTree.fromstring(book.read("xl/worksheets/sheet1.xml"))
        self.assertEqual(list(sheet.iter(MAIN + "f")), [])
        return [[value_of(cell) for cell in row] for row in sheet.iter(MAIN + "row")]

    def test_csv_gives_back_every_id(self) -> None:
        first = ["-f", self.write("ids.csv", ring_file(IDS)), "-k", "none"]
        printed = self.run_hccc("rows", *first, "--format", "csv")[0]
        again = self.result("cycles", "-f", "-", "-k", "none", stdin=printed.encode())
        self.assertCountEqual(again[0]["cycle"], IDS)

    def test_a_table_is_aligned_by_the_width_of_its_letters(self) -> None:
        path = self.write("wide.csv", ring_file(["東京都庁", "q\u0301", "k"]))
        lines = self.run_hccc("rows", "-f", path)[0].splitlines()
        self.assertEqual(lines[2:], ["東京都庁  q\u0301", "q\u0301         k", "k         東京都庁"])

    def test_a_size_needs_its_unit(self) -> None:
        words = ["cover", "-f", self.write("ids.csv", ring_file(IDS)), "--max-memory"]
        for size in ("512MB", "1 gb", "2GiB"):
            self.run_hccc(*words, size)
        for size in ("512", "0MB", "-1MB", "MB", "1.5GB", "99999999999TB", ""):
            self.assert_fails(2, ["--max-memory"], *words, size)

    def test_ids_stay_text_in_a_workbook(self) -> None:
        ids = [*IDS, "=1+1", "<r>&</r>", "é\n"]
        file = ["-f", self.write("ids.csv", ring_file(ids)), "-k", "none"]
        header, *rows = self.cells("rows", *file)
        self.assertEqual((header, [row[0] for row in rows]), (["from", "to"], ids))
        odd = ["_x0041_", "a\x1bb", "tax_xyz"]
        path = self.workbook("rows", "-f", self.write("odd.csv", ring_file(odd)))
        self.assertCountEqual(self.result("cycles", "-f", path)[0]["cycle"], odd)

    def test_amounts_and_times_are_numbers_and_dates(self) -> None:
        path = self.write(
            "de.csv",
            "from;to;amount;at;due;zip;card\n"
            "1;2;1.200,50;13.01.2024 18:00;2024-02-01;01067;4000123412341234\n"
            "2;1;-3,25;14.01.2024 06:00;1850-02-01;10115;7\n",
        )
        self.run_hccc("load", path, "-t", "paid")
        for rows in (["-f", path], *(["paid", *where] for where in HERE_AND_THERE)):
            self.assertEqual(
                self.cells("rows", *rows, "--min-length", "2")[1:],
                [
                    ["1", "2", 1200.5, (45304.75,), (45323,), "01067", "4000123412341234"],
                    ["2", "1", -3.25, (45305.25,), "1850-02-01", "10115", 7],
                ],
                rows,
            )
        rank, vertex, _, in_cover, _, amount, *_ = self.cells(
            "vertices", "paid", "--min-length", "2", "--amount", "amount"
        )[1]
        self.assertEqual((rank, type(vertex), type(in_cover), type(amount)), (1, str, bool, float))

    def test_rows_beyond_a_sheet_go_on_the_next(self) -> None:
        count = 2**20 + 5
        loops = self.write("loops.csv", "from,to\n" + "".join(f"{n},{n}\n" for n in range(count)))
        with zipfile.ZipFile(self.workbook("cover", "-f", loops, "--min-length", "1")) as book:
            sizes = [book.read(f"xl/worksheets/sheet{n}.xml").count(b"<row ") for n in (1, 2)]
        self.assertEqual(sizes, [2**20, count + 2 - 2**20])

    def test_a_failure_leaves_no_workbook(self) -> None:
        path = self.write("long.csv", ring_file(["x" * 40_000, "b", "c"]))
        self.assert_fails(5, ["32,767", "--format csv"], "rows", "-f", path, "--format", "xlsx")

    def test_check_refuses_a_workbook_with_edges_that_it_did_not_read(self) -> None:
        with zipfile.ZipFile(self.workbook("rows", "-f", self.write("a.csv", ring_file(IDS[:2])))) as book:
            parts = {name: book.read(name).decode() for name in book.namelist()}
        link = '<Relationship Id="more" Type="x/worksheet" Target="more.xml"/></Relationships>'
        parts["xl/_rels/workbook.xml.rels"] = parts["xl/_rels/workbook.xml.rels"].replace("</Relationships>", link)
        parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace("</sheets>", '<sheet name="More" r:id="more"/></sheets>')
        for cells, status in ((("src", "dst"), 3), (("1", "2"), 3), (("Made by", "Kim"), 0)):
            row = "".join(f'<c t="inlineStr"><is><t>{text}</t></is></c>' for text in cells)
            parts["xl/more.xml"] = f"<worksheet><sheetData><row>{row}</row></sheetData></worksheet>"
            with zipfile.ZipFile(self.folder / "two.xlsx", "w") as book:
                for name, text in parts.items():
                    book.writestr(name, text)
            self.run_hccc("check", "-f", str(self.folder / "two.xlsx"), "--allow-empty", status=status)


if __name__ == "__main__":
    unittest.main()
