"""Exports as people have them: the right columns and values, or a notice that says what to pass."""

import bz2
import json
import lzma
import re
import shlex
import unittest
from datetime import datetime, timezone

from limits_test import zipped
from support import ClientTest, random_transfers

TIMED = ["--window", "4 days", "--amount", "amount", "--tolerance", "0.2"]


class ExportsTest(ClientTest):
    def rings(self, text: str | bytes, *flags: str, status: int = 0) -> tuple[int, str]:
        """The number of rings and the messages, which a pipe gives as a file does."""
        data = text.encode() if isinstance(text, str) else text
        path = self.write("export", data)
        words = ("cycles", "--format", "json", *flags, "--file")
        printed, messages = self.run_hccc(*words, path, status=status)
        piped = self.run_hccc(*words, "-", stdin=data, status=status)
        self.assertEqual(piped, (printed, messages.replace(path, "standard input")))
        return len(json.loads(printed or "[]")), messages

    def assert_hint_finds_the_ring(self, text: str, notice: str, status: int = 0) -> None:
        count, messages = self.rings(text, status=status)
        self.assertEqual(count, 0)
        hint = re.search(re.escape(notice) + r".*\n(?:.*detail.*\n)?.*?(--[a-z].*?)\.\s", messages)
        assert hint, messages
        self.assertEqual(self.rings(text, *shlex.split(hint[1]))[0], 1, messages)

    def test_wrong_columns_are_never_silent(self) -> None:
        self.assert_hint_finds_the_ring(
            "Src Branch,Client's No,Dst Branch,Client's No\nN,1,N,2\nN,2,S,1\nS,1,N,1\n",
            "may be part of the ids",
        )
        self.assert_hint_finds_the_ring(
            "lender,borrower,msg_from,msg_to\nk,l,l,z\nl,m,m,z\nm,k,k,z\n",
            '"lender" and "borrower" could be meant',
        )
        self.assert_hint_finds_the_ring(
            "from,to,giver,getter\nweb,db,k,l\nweb,db,l,m\napp,db,m,k\n", "share no value"
        )
        self.assert_hint_finds_the_ring(
            "ref,net,gross,wer,wem\n7,1.5,1.5,k,l\n8,2.5,2.5,l,m\n9,1.5,1.5,m,k\n",
            "cannot tell which columns",
            status=3,
        )
        self.assert_hint_finds_the_ring("from,to\nÅsa,l\nl,m\nm,åSA\n", "only in letter case")
        count, messages = self.rings("lot,owned,owner\n1,k,l\n2,l,m\n3,m,k\n")
        self.assertEqual(count, 1)
        self.assertRegex(messages, r'\A[^\n]*: read source "owner" and target "owned"\n\Z')

    def test_a_hint_looks_beyond_the_first_rows(self) -> None:
        rows = "".join(f"r{n},a{n},b{n}\n" for n in range(3000)) + "x,b0,c\ny,c,a0\n"
        text = "ref,wer,wem,n\n" + rows.replace("\n", ",1\n")
        self.assert_hint_finds_the_ring(text, "cannot tell which columns", status=3)

    def test_undirected_files_get_a_notice(self) -> None:
        for text in (
            "Source,Target,Type\n1,2,Directed\n2,1,undirected\n",
            '{"source":1,"target":2,"directed":false}',
            "% sym unweighted\n1 2\n",
            "# Undirected graph: roads\n1\t2\n",
        ):
            self.assertIn("read as directed", self.rings(text)[1], text)
        self.assertNotIn("directed", self.rings("% asym unweighted\n1 2\n")[1])

    def test_missing_values_close_no_ring(self) -> None:
        self.assertEqual(self.rings('from,to\nk,l\nl,"?"\n"?",k\n')[0], 1)
        self.assertEqual(self.rings('from,to\nk,l\nl,"?"\n"?",k\n', "--null", "?")[0], 0)
        count, messages = self.rings('"from","to"\n1,2\n2,NA\nNA,1\n')
        self.assertEqual(count, 0)
        self.assertIn("took NA", messages)

    def test_every_spelling_of_time_gives_the_same_rings(self) -> None:
        rows = [(s, t, a, datetime.fromisoformat(at)) for s, t, a, at in random_transfers(5)]

        def found(header: str, times: list[object], *flags: str) -> list[object]:
            body = "".join(f"{s},{t},{a},{at}\n" for (s, t, a, _), at in zip(rows, times))
            path = self.write("times.csv", f"from,to,amount,{header}\n{body}")
            rings = self.result("cycles", "--file", path, *TIMED, *flags)
            if "--time-unit" in flags or "," in header:
                self.run_hccc("load", path, "--table", "times", "--replace", *flags)
                self.assertEqual(self.result("cycles", "times", *TIMED, *flags[:2]), rings)
            return [ring["cycle"] for ring in rings]

        expected = found("t", [row[3] for row in rows], "--time", "t")
        self.assertGreater(len(expected), 1)
        seconds = [int(row[3].replace(tzinfo=timezone.utc).timestamp()) for row in rows]
        for scale in (1, 10**3, 10**6, 10**9):
            self.assertEqual(found("t", [s * scale for s in seconds], "--time", "t"), expected)
        serials: list[object] = [f"{s / 86400 + 25569:.10f}" for s in seconds]
        self.assertEqual(found("t", serials, "--time", "t"), expected)
        minutes: list[object] = [(s - min(seconds)) // 60 for s in seconds]
        self.assertEqual(found("t", minutes, "--time", "t", "--time-unit", "minutes"), expected)
        split: list[object] = [f"{row[3]:%d.%m.%Y,%I:%M %p}" for row in rows]
        self.assertEqual(found("day,clock", split, "--time", "day", "--time", "clock"), expected)

    def test_times_say_how_they_were_read(self) -> None:
        epoch = "from,to,t\nk,l,1700000000000\nl,m,1700000001000\nm,k,1700000002000\n"
        count, messages = self.rings(epoch, "--time", "t", "--window", "2s")
        self.assertEqual(count, 1)
        self.assertIn("for milliseconds since 1970: from 2023-11-14", messages)
        self.assertEqual(self.rings(epoch, "--time", "t", "--window", "1999")[0], 0)
        self.assertEqual(self.rings(epoch, "--time", "t", "--window", "2000")[0], 1)
        for unit, rings in (("us", 1), ("ms", 0)):
            flags = ("--time", "t", "--window", "1s", "--time-unit", unit)
            self.assertEqual(self.rings(epoch, *flags)[0], rings)
        split = "day,at,from,to\n2025-05-05,8:00,k,l\n2025-05-05,9:30,l,m\n2025-05-05,9:00,m,k\n"
        count, messages = self.rings(split, "--time", "day")
        self.assertEqual(count, 1)
        self.assertIn("--time day --time at", messages)
        self.assertEqual(self.rings(split, "--time", "day", "--time", "at")[0], 0)
        self.assertIn("--time for each", self.rings(split, "--time", "at", status=3)[1])

    def test_ids_of_several_columns_agree_with_sql(self) -> None:
        names = ["a", "a b", "a!", 'q"', "x,y", "z\\", "é", "B"]

        def parts(v: int) -> str:
            return f'{(9, 10, -3, 100, 20)[v % 5]},"' + names[v // 5].replace('"', '""') + '"'

        body = "".join(f"{parts(s)},{parts(t)}\n" for s, t, _, _ in random_transfers(3))
        path = self.write("banks.csv", "b1,a1,b2,a2\n" + body)
        ids = ["--source", "b1", "--source", "a1", "--target", "b2", "--target", "a2"]
        self.run_hccc("load", path, "--table", "banks", *ids)
        self.sql('ALTER TABLE banks ALTER a1 TYPE text COLLATE "C", ALTER a2 TYPE text COLLATE "C"')
        for words in (["cover"], ["cycles"], ["cycles", "--through", '(10,"a b")']):
            expected = self.result(*words, "banks", *ids)
            self.assertGreater(len(expected), 1)
            self.assertEqual(self.result(*words, "--file", path, *ids), expected)

    def test_fold_case_holds_for_every_id(self) -> None:
        path = self.write("case.csv", "from,to\nAb,C\nc,d\nD,aB\n")
        costs = self.write("costs.csv", "vertex,cost\nC,0.5\n")
        self.assertEqual(self.cover("--file", path, "--fold-case", "--costs", costs), ["c"])
        self.assertEqual(len(self.result("cycles", "-f", path, "--fold-case", "--through", "D")), 1)
        self.assertIn("letter case", self.run_hccc("load", path, "--table", "cased")[1])
        self.run_hccc("load", path, "--table", "folded", "--fold-case")
        self.assertEqual((len(self.cover("cased")), len(self.cover("folded"))), (0, 1))

    def test_monthly_exports_are_one_table(self) -> None:
        (self.folder / "year").mkdir()
        paths = [
            self.write("year/01.csv.bz2", bz2.compress(b"from,to,day\nk,l,03/01/2026\n")),
            self.write("year/02.zip", zipped({"02.csv": [b"Day;To;From\n13/02/2026;m;l\n"]})),
            self.write("year/03.json.xz", lzma.compress(b'[{"to":"k","from":"m","day":"1/3/2026"}]')),
        ]
        self.write("year/01.csv.bak", "from,to,day\nk,l,03/01/2026\n")
        year = str(self.folder / "year")
        expected = self.result("cycles", "--file", year, "--time", "day")
        self.assertEqual(len(expected), 1)
        each = [word for path in (*paths, paths[0]) for word in ("--file", path)]
        self.assertEqual(self.result("cycles", *each, "--time", "day"), expected)
        self.assertIn("named twice", self.run_hccc("cover", *each)[1])
        self.run_hccc("load", *paths, "--table", "year")
        self.assertEqual(self.sql("SELECT count(*) FROM year"), [(3,)])
        self.assertEqual(self.result("cycles", "year", "--time", "day"), expected)
        self.assert_fails(2, ["would overwrite"], "cover", "--file", year, "-o", paths[1])
        self.assertEqual(self.rings(zipped({"a": [b"1 2\n2 3\n"], "b": [b"3 1\n"]}))[0], 1)


if __name__ == "__main__":
    unittest.main()
