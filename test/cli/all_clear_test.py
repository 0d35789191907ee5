"""Where no ring is found because nothing was read, the command says so, on every path."""

import io
import subprocess
import unicodedata
import unittest
import zipfile

from support import HERE_AND_THERE, ClientTest


class AllClearTest(ClientTest):
    def on_every_path(self, name: str, text: str, *load_flags: str) -> list[list[str]]:
        """The words that name these rows as a file, and as a table there and here."""
        path = self.write(name, text)
        self.run_hccc("load", path, "--table", name, *load_flags)
        return [["--file", path], *([name, *where] for where in HERE_AND_THERE)]

    def test_check_passes_only_what_it_has_judged(self) -> None:
        text = "from,to,n,kind\nk,l,,a\nl,,,b\nm,k,NaN,c\nx,y,2,b\ny,z,2,d\n"
        rule = ["--amount", "n", "--tolerance", "0.1"]
        for rows in self.on_every_path("gaps", text):
            for kinds in ("ad", "cd", "a"):
                where = [word for kind in kinds for word in ("--where", f"kind={kind}")]
                for more in ("--threads=1", "--allow-empty", "--format=json", "--through=y"):
                    self.assert_fails(3, ["not every row"], "check", "-q", *rows, *rule, *where, more)
            self.run_hccc("check", *rows, *rule, status=3, PGOPTIONS="-c client_min_messages=error")
            self.run_hccc("check", *rows, "--per", "n", status=3)
            # A root hides no edge, whatever else it lacks, and an amount alone is no rule.
            self.run_hccc("check", *rows, *rule, "--where", "kind=b")
            self.run_hccc("check", *rows, "--amount", "n")
            self.run_hccc("check", *rows, *rule, "--where", "n!=", "--where", "kind!=c")
            self.run_hccc("cycles", *rows, *rule)
        for rows in self.on_every_path("found", "from,to,n\nk,l,1\nl,m,1\nm,k,1\nk,m,\n"):
            self.run_hccc("check", *rows, *rule, status=6)

    def test_check_needs_an_edge_unless_it_may_be_empty(self) -> None:
        for name, text, *flags in (
            ["nulls", '{"from": null, "to": null}\n' * 2],
            ["empty", "from,to\n"],
            ["unmet", "from,to,kind\nk,l,hard\n", "--where", "kind=hrad"],
        ):
            for rows in self.on_every_path(name, text):
                self.assert_fails(3, ["nothing was checked"], "check", "-q", *rows, *flags)
                self.run_hccc("check", *rows, *flags, "--through", "1", status=3)
                self.run_hccc("check", *rows, *flags, "--allow-empty")
        self.assert_fails(
            3, ["nothing was checked"], "check", "--query", "SELECT 1 AS a, NULL::int AS b"
        )

    def test_check_counts_every_cycle_unless_it_looks_for_payments(self) -> None:
        for length in (1, 2, 9):
            text = "from,to,t\n" + "".join(f"{n},{(n + 1) % length},{n}\n" for n in range(length))
            for rows in self.on_every_path(f"ring{length}", text):
                self.run_hccc("check", *rows, status=6)
                self.run_hccc("check", *rows, "-k", "5", "--min-length", "3")
                self.run_hccc("check", *rows, "--time", "t")

    def test_a_file_without_even_a_header_may_be_allowed(self) -> None:
        ring = self.write("ring.csv", "from,to\nk,l\nl,k\n")
        for text in ("", "[]", "digraph {}"):
            empty = self.write("nothing", text)
            self.run_hccc("check", "-f", empty, status=3)
            self.assertEqual(self.result("check", "-f", empty, "--allow-empty"), [])
            self.run_hccc("check", "-f", empty, ring, "--allow-empty", status=6)
        self.run_hccc("check", "-f", ring, "--allow-empty", "--baseline", self.write("known", "[]"), status=6)

    def test_check_refuses_edges_without_a_direction(self) -> None:
        late = "".join(f"{n},{n + 1},Directed\n" for n in range(500)) + "0,9,Undirected\n"
        for text, *condition in (
            ["graph { k -- l }"],
            ["# Undirected graph\n1 2\n"],
            ["digraph { k -> l; k -> m [dir=none] }", "dir!=none"],
            ["from,to,directed\nk,l,t\nk,m,f\n", "directed=true"],
            ["Source,Target,Type\n" + late, "type=Directed"],
        ):
            words = ["check", "-q", "-f", self.write("graph", text)]
            self.assert_fails(3, ["undirected graph"], *words)
            if condition:
                self.run_hccc(*words, "--where", *condition)
        self.run_hccc("check", "-f", "-", stdin=b"graph { k -- l [dir=forward] }")

    def test_a_folder_includes_its_subfolders(self) -> None:
        for folder in ("tree/2025/q4", "tree/.cache", "elsewhere"):
            (self.folder / folder).mkdir(parents=True)
        (self.folder / "tree/linked").symlink_to("../elsewhere")
        (self.folder / "tree/2025/up").symlink_to("..")
        self.write("tree/2025/q4/a.csv", "from,to\nk,l\n")
        self.write("tree/.cache/a.csv", "from,to\nk,k\n")
        self.write("tree/README.md", "Exports")
        self.write("elsewhere/b.csv", "from,to\nl,m\n")
        tree = ["-f", str(self.folder / "tree")]
        self.assertEqual(self.result("summary", *tree)[0]["edges"], 2)
        self.run_hccc("check", *tree)
        self.write("tree/2025/c.txt", "from,to\nm,k\n")
        self.assert_fails(3, ["not every file", "2025/c.txt"], "check", "-q", *tree)
        self.write("tree/2025/c.csv", "from,to\nm,k\n")
        self.run_hccc("check", *tree, status=6)

    def test_one_id_is_one_vertex_wherever_it_is_named(self) -> None:
        other = unicodedata.normalize("NFD", "Zoë")
        plain = f"from,to\nZoë,0xAB12\n0xab12,k\nk,{other}\n"
        lists = '{"from":"Zoë","to":["0xAB12"]}{"from":"0xab12","to":["k"]}{"from":"k","to":["Zoe\\u0308"]}'
        for name, text in (("spelt", plain), ("listed", lists)):
            for rows in self.on_every_path(name, text):
                self.assertCountEqual(self.result("cycles", *rows)[0]["cycle"], ["Zoë", "0xab12", "k"])
        file = ["-f", self.write("spelt", plain)]
        for typed, meant in ((other, "Zoë"), ("0xaB12", "0xab12")):
            self.assertEqual(len(self.result("cycles", *file, "--through", typed)), 1)
            self.assertEqual(self.cover(*file, "--costs", self.write("costs", f"vertex,cost\n{typed},0.5\n")), [meant])
            self.assertEqual(self.cover(*file, "--where", f"from!={typed}"), [])
        self.assertEqual(len(self.result("closes", *file, "--row", f"from={other}", "--row", "to=0XAB12")), 1)
        known = self.write("known", self.run_hccc("rows", *file, "--format", "csv")[0])
        self.run_hccc("check", *file, "--baseline", known)
        parts = ["--source", "1", "--source", "2", "--target", "1", "--target", "3"]
        file = ["-f", self.write("parts", "net,from,to\nx,0xA,0xb\nx,0xB,0xa\n"), *parts]
        self.run_hccc("check", *file, "--through", "(x,0xA)", status=6)

    def test_a_dump_compares_truth_values_as_its_table_does(self) -> None:
        self.sql("CREATE TABLE flags (src, dst, live) AS VALUES (1, 2, true), (2, 1, true), (3, 3, false), (4, 4, NULL)")
        dump = io.StringIO()
        self.cursor.copy_expert("COPY flags TO STDOUT CSV HEADER", dump)
        for rows in (["flags"], *self.on_every_path("dumped", dump.getvalue())):
            for condition, found in (("=true", "12"), ("=t", "12"), ("=off", "3"), ("!=true", "34")):
                listed = self.result("rows", *rows, "--min-length", "1", "--where", "live" + condition)
                self.assertEqual("".join(row["src"] for row in listed), found, (rows, condition))

    def test_the_flags_of_a_file_hold_for_the_values_of_where(self) -> None:
        words = ["rows", "--min-length", "1", "-f"]
        for amounts in (("20,5", "3.000,5"), ("20", "3000")):
            path = self.write("de.csv", "from;to;n\n1;1;{}\n2;2;{}\n".format(*amounts))
            for limit in ("2.000", "2.000,25", "20,75", "20.75"):
                found = self.result(*words, path, "--decimal", "comma", "--where", f"n>{limit}")
                self.assertEqual([row["from"] for row in found], ["2"], limit)
        path = self.write("de.csv", "from;to;n\n1;1;20,5\n")
        self.assert_fails(2, ["--decimal"], *words, path, "--where", "n>2.000")
        path = self.write("days.csv", "from,to,day\n1,1,2024-06-01\n")
        for order, count in (("mdy", 1), ("dmy", 0)):
            found = self.result(*words, path, "--date-order", order, "--where", "day>02.09.2024")
            self.assertEqual(len(found), count, order)

    def test_a_report_quotes_no_row_that_it_does_not_show(self) -> None:
        text = (
            "from,to,n,kind\nk,l,1,a\nl,m,1,a\nm,k,1,a\nSecretA,x,1,a\nsecreta,x,1,a\n"
            "#SecretB\nSecret\u200bC,x,1,a\nx,k;SecretD,1,a\nx,y,1,A\n"
            "\nPrinted for: SecretE\n"
        )
        path = self.write("private.csv", text)
        for more in ("--no-profile", "--where=kind=a"):
            page, messages = self.run_hccc("report", "-f", path, "-o", "-", more)
            self.assertEqual([c for c in "ABCDE" if f"Secret{c}" not in messages.replace("\u200b", "")], [])
            self.assertNotIn("secret", page.lower())
        path = self.write("private.csv", "from,to,amount\nk,l,1\nl,m,1\nx,y,SecretF\n")
        page, messages = self.run_hccc("report", "-f", path, "-o", "-")
        self.assertEqual(("SecretF" in page, "SecretF" in messages), (False, True))

    def test_a_check_along_indexes_judges_the_whole_table(self) -> None:
        self.sql(
            "CREATE TABLE chain AS SELECT n src, n + 1 dst, n t FROM generate_series(1, 50000) n; "
            "CREATE INDEX ON chain (src); CREATE INDEX ON chain (dst); ANALYZE chain"
        )
        words = ["check", "chain", "--time", "t", "--through", "7", "--where", "src>0"]
        self.run_hccc(*words)
        self.sql("INSERT INTO chain VALUES (9, 7, NULL)")
        self.assert_fails(3, ["not every row"], *words)

    def test_a_query_cannot_pass_for_a_notice_of_the_extension(self) -> None:
        self.sql(
            "CREATE FUNCTION chatty() RETURNS int LANGUAGE plpgsql AS $$ BEGIN "
            "RAISE NOTICE 'skipped 1 row'; RAISE NOTICE 'stopped after lunch'; "
            "RAISE NOTICE 'hccc: hello'; RETURN 2; END $$"
        )
        messages = self.run_hccc("check", "--query", "SELECT 1 a, chatty() b")[1]
        for text in ("skipped 1 row\n", "stopped after lunch\n", "hccc: hello\n"):
            self.assertEqual(messages.count(text), 1, messages)

    def test_progress_has_a_kind(self) -> None:
        call = """SELECT "Graph Tools".hccc_cover(options => '{"progress": true}',
            query => 'SELECT n AS src, n AS dst FROM pg_sleep(1.1), generate_series(1, 20000) n')"""
        done = subprocess.run(["psql", "-Xv", "VERBOSITY=sqlstate", "-c", call], capture_output=True)
        self.assertEqual(set(done.stderr.splitlines()), {b"NOTICE:  01H10"})

    def test_an_id_of_through_that_no_row_has(self) -> None:
        pairs = ["--source", "b", "--source", "u", "--target", "b", "--target", "v"]
        text = "b,u,v\nx,1,2\nx,2,3\nx,3,1\nx,3,4\nx,5,\n"
        plain = ["--source", "u", "--target", "v"]
        for name, spelling, flags in (("plain", "{}", plain), ("pairs", "(x,{})", pairs)):
            through = [word for n in (1, 4, 5, 9) for word in ("--through", spelling.format(n))]
            for rows in self.on_every_path(name, text, *flags):
                messages = self.run_hccc("cycles", *rows, *flags, *through)[1]
                named = [n for n in range(10) if f'has the id "{spelling.format(n)}"' in messages]
                self.assertEqual(named, [5, 9], rows)

    def test_debits_rank_by_their_size(self) -> None:
        text = "from,to,n\nk,l,-700.25\nk,l,700\nl,m,-900\nm,k,-0.5\nx,y,3\ny,z,2\nz,x,-inf\n"
        for rows in self.on_every_path("debits", text):
            ranked = self.result("vertices", *rows, "--amount", "n")
            self.assertEqual("".join(row["vertex"] for row in ranked), "zklxym")
            self.assertEqual([row["amount"] for row in ranked[1:3]], ["-0.25", "-900"])
            self.assertIn("by their size", self.run_hccc("vertices", *rows, "--amount", "n")[1])

    def test_a_table_that_refers_to_itself(self) -> None:
        self.sql("CREATE TABLE sites (no int PRIMARY KEY); INSERT INTO sites VALUES (1), (2)")
        self.sql(
            "CREATE TABLE crew (gone int, site_id int REFERENCES sites, no int PRIMARY KEY, coach_id int REFERENCES crew)"
        )
        self.sql("ALTER TABLE crew DROP gone")
        self.sql("INSERT INTO crew VALUES (1, 7, 8), (2, 8, 9), (2, 9, 7), (2, 1, NULL)")
        expected = ["7", "8", "9"]
        self.assertEqual(
            self.sql("""SELECT cycle FROM "Graph Tools".hccc_cycles('crew')"""), [(expected,)]
        )
        for where in HERE_AND_THERE:
            self.assertEqual(self.result("cycles", "crew", *where)[0]["cycle"], expected)
            self.assertEqual(
                self.run_hccc("cycles", "crew", *where)[1].count("refer to each other"), 1
            )

    def test_graph_exports_and_parents_load_as_they_are_read(self) -> None:
        for number, header in enumerate(
            (":START_ID,:END_ID,:TYPE", "~from,~to,~label", "id,parent_id,name")
        ):
            for rows in self.on_every_path(f"graph{number}", f"{header}\nk,l,x\nl,m,y\nm,k,z\n"):
                self.assertEqual(self.result("cycles", *rows)[0]["cycle"], ["k", "l", "m"], header)

    def test_ids_that_split_one_account_get_a_notice(self) -> None:
        pairs = ["--source", "1", "--source", "2", "--target", "1", "--target", "3"]
        for rows, notice in (
            ('b,"k ",l\nb,l,k\n', "the spaces around"),
            ("b,0042,7\nb,7,42\n", "leading zeros"),
        ):
            path = self.write("twins.csv", "bank,from,to\n" + rows)
            for flags in (["--header"], ["--fold-case"], pairs):
                self.assertIn(
                    "differ only in " + notice, self.run_hccc("cover", "-f", path, *flags)[1]
                )
            self.assertIn(notice, self.run_hccc("load", path, "-t", "twins", "--replace")[1])
        path = self.write("zeros.csv", "from,to\n007,008\n008,007\n")
        self.assertNotIn("differ", self.run_hccc("cover", "-f", path)[1])

    def test_a_value_that_nearly_meets_where_gets_a_notice(self) -> None:
        path = self.write("kinds.csv", "from,to,kind\nk,l,sepa\nl,m,sepal\nm,k,SEPA.\n")
        words = ["cycles", "-f", path, "--where", "kind=sepa"]
        self.assertIn('line 4: a similar value does not count as "sepa" of --where: "SEPA."', self.run_hccc(*words)[1])
        self.assertNotIn("does not count", self.run_hccc(*words, "--where", "kind=SEPA.")[1])

    def test_a_hint_offers_no_flags(self) -> None:
        path = self.write("flags.csv", "payer,payee,late,void\nk,x,0,1\nl,y,1,0\n")
        messages = self.run_hccc("cycles", "-f", path)[1]
        self.assertIn("share no value", messages)
        self.assertNotIn("late", messages)

    def test_the_words_that_people_type(self) -> None:
        self.assertIn("Subcommands", self.run_hccc("help")[0])
        for words in (
            ["help", "rows"],
            ["rows", "-h"],
            ["rows", "-h", "-k", "4"],
            ["rows", "t", "-h"],
        ):
            self.assertEqual(self.run_hccc(*words), self.run_hccc("rows", "--help"))
        path = self.write("fees.csv", "from,to,n\nk,l,100\nl,m,96\nm,k,93\n")
        self.assertEqual(len(self.cover("-f", path, "--null", "-h")), 1)
        for typed, meant in (
            ("--tolerence", "--tolerance"),
            ("--min_length=2", "--min-length"),
            ("--delim", "--delimiter"),
        ):
            self.assert_fails(2, [f"Did you mean {meant}?"], "cover", "-f", path, typed, "2")
        self.assertNotIn("Did you mean", self.run_hccc("cover", "--zebra", status=2)[1])
        for rows in self.on_every_path("fees", "from,to,n\nk,l,100\nl,m,96\nm,k,93\n"):
            for share, size in (("4%", 1), ("3.9 %", 0), ("4%,0", 1), ("0,4%", 0)):
                self.assertEqual(
                    len(self.cover(*rows, "--amount", "n", "--tolerance", share)), size
                )
            self.assertIn(
                "--tolerance 4%",
                self.run_hccc("cover", *rows, "--amount", "n", "--tolerance", "4")[1],
            )

    def test_a_format_and_a_zone_hold_for_every_time(self) -> None:
        # The clocks go forward between the first two, which are 40 minutes apart.
        text = "from,to,day,at,n\nk,l,30_3_2025,01h40,2 DAI\nl,m,30_3_2025,03h20,2 DAI\n"
        times = ["--time", "day", "--time", "at", "--time-format", "%d_%m_%Y %Hh%M"]
        zone = ["--time-zone", "Europe/Madrid"]
        path = self.write("spring.csv", text)
        row = ["from=m", "to=k", "day=30_3_2025", "at=03h30", "n=2 DAI"]
        closes = ["closes", "-f", path, "--window", "1h", "--amount", "n", *times]
        closes += [word for value in row for word in ("--row", value)]
        self.assertEqual((len(self.result(*closes)), len(self.result(*closes, *zone))), (0, 1))
        self.run_hccc("load", path, "--table", "spring", "--amount", "n", *times, *zone)
        stored = self.sql("SELECT (day AT TIME ZONE 'UTC')::time::text, n::text FROM spring")
        self.assertEqual(stored, [("00:40:00", "2"), ("01:20:00", "2")])
        path = self.write(
            "where.csv", "from,to,t\nk,l,1_7_2025 9h\nl,m,1_7_2025 10h\nm,k,1_7_2025 11h\n"
        )
        flags = ["-f", path, "--time-format", "%d_%m_%Y %Hh", *zone, "--where"]
        for limit, size in (("1_7_2025 9h", 1), ("2025-07-01 09:01", 0), ("2025-07-01 07:00Z", 1)):
            self.assertEqual(len(self.cover(*flags, f"t>={limit}")), size, limit)

    def test_every_method_of_a_zip_is_read_or_named(self) -> None:
        for method in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2):
            packed = io.BytesIO()
            with zipfile.ZipFile(packed, "w", method) as archive:
                archive.writestr(
                    "a.csv", "from,to\n" + "".join(f"{n},{n + 1}\n" for n in range(30_000))
                )
                archive.writestr("b.csv", "from,to\n30000,29998\n")
            data = bytearray(packed.getvalue())
            self.assertEqual(len(self.cover("-f", self.write("a.zip", bytes(data)))), 1, method)
            data[len(data) // 2] ^= 1
            self.run_hccc("cover", "-f", self.write("a.zip", bytes(data)), status=3)
        data[data.index(b"PK\1\2") + 10] = 9
        self.assert_fails(
            3, ["Deflate64", "Unpack"], "cover", "-f", self.write("a.zip", bytes(data))
        )


if __name__ == "__main__":
    unittest.main()
