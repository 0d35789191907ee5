"""Dependency graphs: lists, orders, baselines, pictures, and the recipes of docs/edges.md."""

import csv
import io
import json
import os
import random
import re
import subprocess
import unittest
from pathlib import Path
from typing import Any

from support import HCCC, HERE_AND_THERE, ROOT, ClientTest

EVERY = ["-k", "none", "--min-length", "1"]
ODD_IDS = [
    "007", "7", "'007", "''", "=1+1", '="7"', "-", "NULL", "\\N", "NA", "#x", "%y", "Total", "(3 rows)",
    "source", "target", " padded ", 'a"b', "c\\", 'd\\"', "e\\\\", "two\nlines", '"\n"', "f\\\ng", "é,;\t",
    "<b>&amp;</b>", "[1]", "{a}", "1234567890123456", "\\G", "node", "a -> b",
]


def as_csv(rows: list[Any]) -> str:
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_ALL).writerows(rows)
    return text.getvalue()


def as_json_lines(names: list[str], rows: list[Any]) -> str:
    return "".join(json.dumps(dict(zip(names, row))) + "\n" for row in rows)


def ring_of(ids: list[str]) -> list[tuple[str, str]]:
    return list(zip(ids, ids[1:] + ids[:1]))


class ListsTest(ClientTest):
    def setUp(self) -> None:
        chance = random.Random(5)
        self.rows: list[Any] = [
            (n, [chance.randrange(24) for _ in range(n % 4)], chance.randrange(1, 9)) for n in range(20)
        ]
        self.rows += [(100, [], 1), (3, [None, 9], 2), (None, [1, 2], 1), (4, None, 1)]
        self.file = self.write("tasks.jsonl", as_json_lines(["task", "depends_on", "hours"], self.rows))
        self.run_hccc("load", self.file, "-t", "tasks", "--replace")

    def test_every_path_agrees(self) -> None:
        self.assertEqual(self.sql("TABLE tasks"), self.rows)
        self.connect("postgres").execute("CREATE DATABASE old")
        self.connect("old").execute("CREATE EXTENSION hccc VERSION '1.1.0'")
        self.run_hccc("load", self.file, "-t", "tasks", "-d", "old")
        paths = [["tasks", "--local"], ["tasks", "-d", "old"], ["--file", self.file]]
        for words in (
            ["order"],
            ["order", "--weight", "hours", "--algorithm", "exact", "--source", "depends_on", "--target", "task"],
            ["order", "--where", "hours>2"],
            ["cycles", "--key", "hours", "--through", "3", *EVERY],
            ["edge-cover", *EVERY],
            ["vertices", "--amount", "hours"],
        ):
            answer = self.result(*words, "tasks")
            self.assertTrue(answer, words)
            for path in paths:
                self.assertEqual(self.result(words[0], *path, *words[1:]), answer, (path, words))
        on_rings = [row["task"] for row in self.result("rows", "tasks")]
        for path in [["tasks"], *paths]:
            self.assertEqual([row["task"] for row in self.result("rows", *path)], on_rings)
            self.assertEqual(self.result("summary", *path)[0]["rows_skipped"], 4)
        self.assertIn("100", [row["vertex"] for row in self.result("order", "tasks")])
        self.assertIn("so solving here", self.run_hccc("cover", "tasks", "-d", "old")[1])
        self.assertNotIn("100", self.run_hccc("cycles", "tasks", "--through", "100")[1])

    def test_ids_that_the_server_ranks(self) -> None:
        query = "SELECT task::numeric(9, 1), depends_on::numeric(9, 1)[] FROM tasks"
        self.assertEqual(*(self.result("order", "--query", query, *path) for path in HERE_AND_THERE))
        self.assertEqual(
            [float(row["task"]) for row in self.result("rows", "--query", query)],
            [float(row["task"]) for row in self.result("rows", "tasks")],
        )

    def test_the_report_shows_each_edge_with_its_own_row(self) -> None:
        file = self.write("notes.csv", 'task,depends_on,note\nq,,none\na,"x,b,c",of-a\nb,a,of-b\nc,a,of-c\n')
        self.run_hccc("load", file, "--split", ",", "-t", "notes")
        for path in (["notes"], ["--file", file, "--split", ","]):
            page = self.run_hccc("report", *path, "--show", "note", "-o", "-")[0]
            self.assertEqual([page.count(f'"{note}"') for note in ("of-a", "of-b", "of-c")], [2, 1, 1])

    def test_cells_are_split_on_request_and_pointed_out_otherwise(self) -> None:
        for flag, cells in (
            (",", ["b", " c , d,", "a", ""]),
            ("space", ["b d", "c d", "a", ""]),
            ("newline", ["b", "c\r\nd", "a", ""]),
            (",", ["{b}", '{c,"d"}', "{a}", "{}"]),
            (",", ["['b']", "['c', 'd']", "['a']", "[]"]),
        ):
            file = self.write("cells.csv", as_csv([("task", "depends_on"), *zip("abcd", cells)]))
            self.assertIn(f"--split {flag}", self.run_hccc("check", "--file", file)[1])
            self.assertIn("a -> b -> c -> a", self.run_hccc("check", "--file", file, "--split", flag, status=6)[0])
            swapped = ["--file", file, "--split", flag, "--source", "depends_on", "--target", "task"]
            self.assertEqual(self.result("cycles", *swapped)[0]["cycle"], ["a", "c", "b"])
        guids = self.write("guids.csv", "from,to\n{1},{2}\n{2},{1}\n")
        self.assertEqual(self.cover("--file", guids, "--split", ";", *EVERY)[0][0], "{")
        names = self.write("names.csv", 'from,to\nAcme,"Bolt, Inc"\nAcme North,Acme\n')
        self.assertNotIn("--split", self.run_hccc("check", "--file", names)[1])

    def test_arrays_at_both_ends_are_ids_only_on_request(self) -> None:
        file = self.write("both.jsonl", '{"from":[1,2],"to":[3]}\n{"from":[3],"to":[1,2]}\n')
        query = ["--query", "VALUES ('{1,2}'::int[], '{3}'::int[]), ('{3}', '{1,2}')"]
        for path in (["--file", file], query, [*query, "--local"]):
            self.assert_fails(2, ["--array-ids", "unnest("], "cycles", *path)
            self.assertEqual(self.result("cycles", *path, *EVERY, "--array-ids")[0]["length"], 2)

    def test_an_order_has_prerequisites_first_and_every_vertex(self) -> None:
        def order(*words: str, stdin: bytes = b"") -> str:
            return "".join(row["vertex"] for row in self.result("order", *words, stdin=stdin))

        file = self.write("needs.csv", "task,requires\na,b\nb,c\nd,\n")
        self.run_hccc("load", file, "-t", "needs")
        for path in (["--file", file], ["needs"], ["needs", "--local"]):
            self.assertEqual(order(*path), "cdba", path)
            self.assertEqual(order(*path, "--source", "task", "--target", "requires"), "adbc", path)
        self.assertEqual(order("--file", "-", stdin=b'{"a": ["b"], "b": ["c"], "d": null}'), "cdba")
        self.assertEqual(order("--file", "-", stdin=b"digraph { a -> b -> c; d }"), "adbc")

    def test_an_edge_cover_breaks_every_cycle_unless_it_has_a_hop_limit(self) -> None:
        edges = [("a", "a"), *ring_of(list("bc")), *ring_of(list("def")), *ring_of(list("ghijklm"))]
        file = self.write("rings.csv", as_csv([("source", "target"), *edges]))
        self.run_hccc("load", file, "-t", "rings")
        for path in (["--file", file], ["rings"], ["rings", "--local"]):
            for flags, cuts in (("", 4), ("-k none", 4), ("--min-length 2", 3), ("-k 5", 1)):
                self.assertEqual(len(self.result("edge-cover", *path, *flags.split())), cuts, (path, flags))

    def test_what_cannot_be_served_is_refused(self) -> None:
        row = ["--row", "task=9", "--row", "depends_on=3", "--min-length", "2"]
        for path in HERE_AND_THERE:
            self.assert_fails(2, ["table of pairs", "unnest("], "closes", "tasks", *row, *path)
            empty = "SELECT 1, '{NULL}'::int[]"
            self.assert_fails(3, ["nothing was checked"], "check", "--query", empty, *path)
        file = ["--file", self.file]
        self.assertEqual(self.result("closes", *file, *row)[0]["cycle"], ["9", "3"])
        self.assert_fails(2, ["one pair"], "closes", *file, "--row", '{"task": 9, "depends_on": [3]}')
        self.assert_fails(2, ["no other flag"], "cover", *file, "--where", "depends_on=3")
        parts = ["--source", "hours", "--source", "task", "--target", "hours", "--target", "depends_on"]
        for path in (file, ["tasks"]):
            self.assert_fails(3, ["several columns"], "cover", *path, *parts)
        self.assert_fails(2, ["string_to_array"], "cover", "tasks", "--split", ",")
        self.assert_fails(2, ["--time"], "order", "tasks", "--time", "hours")
        nested = self.write("nested.jsonl", '{"from":1,"to":[2]}\n{"from":2,"to":[{"id":1}]}\n')
        self.assert_fails(3, ["line 2", "no list of ids"], "check", "--file", nested)
        blank = self.write("blank.csv", "task,depends_on\na,\nb,\n")
        self.assert_fails(3, ["nothing was checked"], "check", "--file", blank, "--split", ",")


class BaselineTest(ClientTest):
    def sources(self, rows: list[Any], kind: str = "text", names: tuple[str, ...] = ("source", "target")) -> list[list[str]]:
        """The same rows as a file and as a table."""
        types = ["text"] * (len(names) - 1) + [kind]
        self.sql(f"DROP TABLE IF EXISTS edges; CREATE TABLE edges ({', '.join(map(' '.join, zip(names, types)))})")
        self.cursor.executemany(f"INSERT INTO edges VALUES ({', '.join(['%s'] * len(names))})", rows)
        return [["--file", self.write("edges.jsonl", as_json_lines(list(names), rows))], ["edges"]]

    def baseline(self, *words: str) -> list[str]:
        return ["--baseline", self.write("baseline", self.run_hccc("rows", *words)[0])]

    def new_ring(self, *words: str) -> list[str]:
        return list(json.loads(self.run_hccc("check", *words, "--format", "json", status=6)[0])[0]["cycle"])

    def test_it_fails_exactly_if_a_cycle_has_a_new_pair(self) -> None:
        outcomes = set()
        for seed in range(24):
            chance = random.Random(seed)
            rows = [(chance.randrange(8), chance.randrange(8), chance.randrange(5)) for _ in range(15)]
            rule = [EVERY, ["-k", "3", "--min-length", "3"], ["--min-length", "2", "--time", "at", "--window", "3"]][seed % 3]
            old, new = (["--file", self.write(name, as_csv([("from", "to", "at"), *part])), *rule]
                        for name, part in (("old.csv", rows[:13]), ("new.csv", rows[1:])))
            known = {(row["from"], row["to"]) for row in self.result("rows", *old)}
            baseline = self.baseline(*old, "--format", "csv")
            cycles = [set(ring_of(found["cycle"])) for found in self.result("cycles", *new)]
            is_new = any(cycle - known for cycle in cycles)
            messages = self.run_hccc("check", *new, *baseline, status=6 if is_new else 0)[1]
            is_gone = bool(known - set().union(*cycles))
            self.assertEqual("can shrink" in messages, is_gone, seed)
            outcomes.add((is_new, is_gone))
            if is_new:
                ring = ring_of(self.new_ring(*new, *baseline))
                self.assertIn(set(ring), cycles)
                self.assertNotIn(ring[0], known)
        self.assertEqual(len(outcomes), 4)

    def test_ids_survive_every_form(self) -> None:
        pairs = ring_of(ODD_IDS)
        lists = [(source, [target, "leaf"]) for source, target in pairs]
        cases: list[Any] = [(pairs, "text", ("7", "007")), (lists, "text[]", ("7", ["007"]))]
        for rows, kind, added in cases:
            for form in (["csv"], ["csv", "--raw"], ["json"]):
                for path in range(2):
                    source = [*self.sources(rows, kind)[path], *EVERY]
                    baseline = self.baseline(*source, "--format", *form)
                    self.assertNotIn("shrink", self.run_hccc("check", *source, *baseline)[1])
                    self.sources([*rows, added], kind)
                    self.assertEqual(self.new_ring(*source, *baseline), ["7", "007"])

    def test_an_apostrophe_that_could_be_a_guard(self) -> None:
        for known, other, form in (("'=7", "=7", "csv --raw"), ("=7", "'=7", "csv"), ("'07", "07", "csv")):
            for path in range(2):
                source = [*self.sources(ring_of([known, "a"]))[path], *EVERY]
                baseline = self.baseline(*source, "--format", *form.split())
                self.run_hccc("check", *source, *baseline)
                self.sources(ring_of([known, "a"]) + ring_of([other, "b"]))
                self.assertEqual(set(self.new_ring(*source, *baseline)), {other, "b"})

    def test_ids_match_as_they_do_in_the_edges(self) -> None:
        parts = ["--source", "site", "--source", "a", "--target", "site", "--target", "b", *EVERY]
        rows = [("x y", "1", "2"), ("x y", "2", "1")]
        for path in range(2):
            source = [*self.sources(rows, names=("site", "a", "b"))[path], *parts]
            baseline = self.baseline(*source, "--format", "csv")
            self.run_hccc("check", *source, *baseline)
            self.sources([*rows, ("z", "1", "1")], names=("site", "a", "b"))
            self.assertEqual(self.new_ring(*source, *baseline), ["(z,1)"])
        baseline = self.baseline("--query", "VALUES (1.0, 2), (2, 1.00)", *EVERY, "--format", "csv")
        self.run_hccc("check", "--query", "VALUES (1, 2.0), (2.0, 1)", *EVERY, *baseline)
        flags = ["--fold-case", "--split", ";", *EVERY]
        baseline = self.baseline("--file", self.write("1.csv", "from,to\nA,b;c\nB,a\n"), *flags, "--format", "csv")
        self.run_hccc("check", "--file", self.write("2.csv", "from,to\na,B\nb,A\n"), *flags, *baseline)

    def test_a_guard_may_stand_beside_an_own_apostrophe(self) -> None:
        for source in self.sources(ring_of(["'=k", "k", "@l", "l"])):
            self.run_hccc("check", *source, *self.baseline(*source, "--format", "csv"))

    def test_an_id_may_have_an_empty_part(self) -> None:
        parts = ["--source", "site", "--source", "a", "--target", "site", "--target", "b", *EVERY]
        table = [*self.sources([("", "k", ""), ("", "", "k")], names=("site", "a", "b"))[1], *parts]
        for form in ("csv", "json"):
            baseline = self.baseline(*table, "--format", form)
            self.assertNotIn("shrink", self.run_hccc("check", *table, *baseline)[1])
        for path in HERE_AND_THERE:
            self.assertEqual(len(self.result("cycles", *table, *path, "--through", '("",k)')), 1)

    def test_a_baseline_of_lists_serves_the_table_and_its_dump(self) -> None:
        rows = [("k", ["l m", "leaf"]), ("l m", ["{n}"]), ("{n}", ["k"])]
        for written, checked in ((0, 1), (1, 0)):
            sources = self.sources(rows, "text[]")
            baseline = self.baseline(*sources[written], "--format", "csv")
            self.assertNotIn("shrink", self.run_hccc("check", *sources[checked], *baseline)[1])
            self.sources([*rows, ("leaf", ["k"])], "text[]")
            self.assertEqual(self.new_ring(*sources[checked], *baseline), ["leaf", "k"])

    def test_a_baseline_of_other_lengths_gets_the_flags_to_use(self) -> None:
        source = self.sources(ring_of(["k", "l"]))[0]
        baseline = self.baseline(*source, "--format", "csv")
        self.assertIn("rows -k none --min-length 1", self.run_hccc("check", *source, *baseline, status=6)[1])

    def test_an_empty_baseline_allows_nothing_and_a_wrong_one_is_an_error(self) -> None:
        for source in self.sources(ring_of(["a", "b", "c"])):
            for empty in ("", "[]\n", "source,target\n"):
                self.assertEqual(self.new_ring(*source, "--baseline", self.write("empty", empty)), ["a", "b", "c"])
            self.assert_fails(3, ["no column", "--format csv"], "check", *source, *self.baseline(*source))
            cut_off = ["--baseline", self.write("cut", "source,target\na,b\nb")]
            self.assert_fails(3, ["line 3"], "check", *source, *cut_off)
            self.assert_fails(3, ["absent"], "check", *source, "--baseline", "absent")
            self.assert_fails(2, ["overwrite"], "check", *source, *cut_off, "-o", cut_off[1])
            self.assert_fails(2, ["--through"], "check", *source, *cut_off, "--through", "a")


class PicturesTest(ClientTest):
    def test_graphviz_reads_and_shows_ids_as_they_are(self) -> None:
        def drawn(ids: list[str]) -> bytes:
            file = self.write("odd.jsonl", as_json_lines(["from", "to"], ring_of(ids)))
            return self.run_hccc("cycles", "--file", file, *EVERY, "--format", "dot")[0].encode()

        chance = random.Random(1)
        noise = {"".join(chance.choices('\\"\n\r<>a+', k=chance.randrange(1, 6))) for _ in range(300)}
        ids = sorted({*ODD_IDS, *noise, "é\\" * 9000, "x" * 20000})
        self.assertEqual(self.result("cycles", "--file", "-", *EVERY, stdin=drawn(ids))[0]["cycle"], ids)

        picture = subprocess.run(["dot", "-Tjson"], input=drawn(ODD_IDS), capture_output=True, check=True)
        shown = [
            "\n".join(step["text"] for step in node["_ldraw_"] if step["op"] == "T")
            for node in json.loads(picture.stdout, strict=False)["objects"]
        ]
        self.assertCountEqual(shown, ODD_IDS)

    def test_rings_rows_and_cuts(self) -> None:
        text = 'task,depends_on,href\na,"b,x",<i>\nb,"a,c",\\N!\nc,a,3\n'
        file = ["--file", self.write("tasks.csv", text), "--split", ","]
        self.run_hccc("load", *file[1:], "-t", "tasks")
        ring_edges = ['"a" -> "b"', '"b" -> "a"', '"b" -> "c"', '"c" -> "a"']
        for source in (file, ["tasks"], ["tasks", "--local"]):
            for command, edges in (("cycles", ring_edges), ("rows", ring_edges), ("edge-cover", ring_edges[:1])):
                lines = self.run_hccc(command, *source, *EVERY, "--format", "dot")[0].splitlines()
                self.assertEqual([lines[0], *sorted(lines[1:-1]), lines[-1]],
                                 ["digraph hccc {", *(f"  {edge};" for edge in edges), "}"])
            printed = self.run_hccc("rows", *source, "--key", "href", "--format", "dot")[0]
            self.assertIn('"a" -> "b" [label="<i>"];\n  "b" -> "c" [label="\\\\N!"];', printed)
        self.assert_fails(2, ["table, csv, json"], "cover", "tasks", "--format", "dot")

    def test_a_graph_file_has_its_lone_vertices_and_attributes(self) -> None:
        graph = b"digraph { x; a -> b [from=1, to=2, weight=5]; b -> a [kind=type, weight=1] }"
        for data in (graph, b'{"x": [], "a": ["b"]}'):
            order = self.result("order", "--file", "-", stdin=data)
            self.assertCountEqual([row["vertex"] for row in order], "abx")
        cut = self.result("edge-cover", "--file", "-", *EVERY, "--weight", "weight", stdin=graph)
        self.assertEqual(cut, [{"source": "b", "target": "a"}])
        self.run_hccc("check", "--file", "-", *EVERY, stdin=graph, status=6)
        messages = self.run_hccc("check", "--file", "-", *EVERY, "--where", "kind!=type", stdin=graph)[1]
        self.assertNotIn("skipped", messages)
        self.assertIn("undirected", self.run_hccc("check", "--file", "-", stdin=b"graph { a -- b }", status=3)[1])


class RecipesTest(ClientTest):
    def test_each_shell_recipe_prints_what_the_page_shows(self) -> None:
        page = (ROOT / "docs/edges.md").read_text()
        for name, content in re.findall(r"```csv (\S+)\n(.*?)```", page, re.DOTALL):
            self.write(name, content)
        recipes = re.findall(r"```sh recipe\n(.*?)```\n```text\n(.*?)```", page, re.DOTALL)
        self.assertEqual(len(recipes), 2)
        variables = os.environ | {"PATH": f"{Path(HCCC).parent}:{os.environ['PATH']}"}
        for script, shown in recipes:
            done = subprocess.run(["sh", "-ec", script], cwd=self.folder, env=variables, capture_output=True, text=True)
            self.assertEqual((done.returncode, done.stdout), (0, shown), done.stderr)


if __name__ == "__main__":
    unittest.main()
