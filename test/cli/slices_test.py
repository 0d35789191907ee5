"""A file or a table that is larger than --max-memory."""

import random
import unittest

from support import ClientTest

RULE = ["--time", "at", "--window", "300", "--amount", "amount", "--key", "id"]
CAP = ["--max-memory", "4MB"]


def ledger_lines() -> list[str]:
    """In time order, with keys and amounts of every form that a temporary file must hold."""
    chance = random.Random(1)
    amounts = ["", "-5", "12.50", "1" + "0" * 30]
    return [
        f"{f'k{n}' if n % 7 else ''},{chance.randrange(300)},{chance.randrange(300)},"
        f"{chance.choice(amounts)},{n - 1000}\n"
        for n in range(100_000)
    ]


class SlicesTest(ClientTest):
    def ledger(self, lines: list[str]) -> list[str]:
        return ["--file", self.write("ledger.csv", "id,source,target,amount,at\n" + "".join(lines))]

    def test_a_file_gives_the_same_rings_in_any_order_and_under_any_cap(self) -> None:
        lines = ledger_lines()

        def answers(*words: str) -> object:
            summary = self.result("summary", *RULE, *words)[0]
            rings = sorted(map(str, self.result("cycles", *RULE, *words)))
            self.assertGreater(len(rings), 100)
            rows = sorted(map(str, self.result("rows", *RULE, *words)))
            return summary["vertices"], summary["edges"], rings, rows

        source = self.ledger(lines)
        whole = answers(*source)
        cover = self.cover(*source, *RULE, *CAP)
        self.assertEqual(answers(*source, *CAP), whole)
        random.Random(2).shuffle(lines)
        source = self.ledger(lines)
        self.assertEqual(answers(*source, *CAP), whole)
        self.assertEqual(self.cover(*source, *RULE, *CAP), cover)

    def test_temporary_files_go_to_tmpdir_and_do_not_stay(self) -> None:
        words = ["summary", *self.ledger(ledger_lines()), *RULE, "--max-memory", "3MB"]
        scratch = self.folder / "scratch"
        self.assertIn("Set TMPDIR", self.run_hccc(*words, status=1, TMPDIR=str(scratch))[1])
        scratch.mkdir()
        self.run_hccc(*words, TMPDIR=str(scratch))
        self.assertEqual(list(scratch.iterdir()), [])
        self.run_hccc(*words, TMPDIR="")

    def test_the_rows_of_a_table_wait_in_tmpdir(self) -> None:
        # Each row is longer than a buffer of the temporary file, and the first is on no ring.
        query = "SELECT n AS source, n % 3 + 1 AS target, repeat(n::text, 300000) AS memo"
        words = ["rows", "--query", query + " FROM generate_series(0, 3) n"]
        self.assertEqual([row["memo"] for row in self.result(*words)], [n * 300000 for n in "123"])
        messages = self.run_hccc(*words, status=1, TMPDIR=str(self.folder / "absent"))[1]
        self.assertIn("cannot keep a copy of the rows: No such file", messages)

    def test_two_windows_must_fit(self) -> None:
        words = ["cover", *self.ledger(ledger_lines()), "--time", "at", "--window", "40000", *CAP]
        self.assert_fails(5, ['two windows of "40000"', "--max-memory", "shorten --window"], *words)


if __name__ == "__main__":
    unittest.main()
