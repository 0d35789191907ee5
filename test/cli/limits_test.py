"""Files beyond the limits are refused within a cap on memory and time, and no failure loses data."""

import bz2
import gzip
import io
import json
import lzma
import os
import random
import resource
import subprocess
import sys
import unittest
import zipfile
from collections.abc import Iterable
from itertools import chain, repeat
from typing import NamedTuple

from support import HCCC, ClientTest

RING = "from,to\na,b\nb,c\nc,a\n"
LONG_ROWS = (b"1,2," + b"x" * 1019 + b"\n") * 1024
MIB = 1 << 20
# A child's peak starts at the size of its parent, so a small process starts the command.
MEASURE = """import os, sys
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
print(usage.ru_maxrss * 1024, file=sys.stderr)
sys.exit(os.waitstatus_to_exitcode(status))"""


class Run(NamedTuple):
    printed: str
    messages: str
    peak_bytes: int


def zipped(members: dict[str, Iterable[bytes]], level: int = 6) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=level) as archive:
        for name, pieces in members.items():
            with archive.open(name, "w") as member:
                for piece in pieces:
                    member.write(piece)
    return packed.getvalue()


def workbook(rows: Iterable[bytes], text: bytes = b"", level: int = 6) -> bytes:
    links = (
        b"<r><Relationship Id='1' Type='/worksheet' Target='s.xml'/>"
        b"<Relationship Id='2' Type='/sharedStrings' Target='t.xml'/></r>"
    )
    members: dict[str, Iterable[bytes]] = {
        "xl/workbook.xml": [b"<w><sheet name='S' id='1'/></w>"],
        "xl/_rels/workbook.xml.rels": [links],
        "xl/t.xml": [b"<sst><si><t>" + text + b"</t></si></sst>"],
        "xl/s.xml": chain([b"<w>"], rows, [b"</w>"]),
    }
    return zipped(members, level)


class LimitsTest(ClientTest):
    def capped(
        self, *words: str, status: int = 0, file_bytes: int = 1 << 30, data_bytes: int = 64 * MIB
    ) -> Run:
        """Runs with 10 s of processor time and 40 open files, and checks the peak of its memory."""

        def cap() -> None:
            resource.setrlimit(resource.RLIMIT_DATA, (data_bytes, data_bytes))
            resource.setrlimit(resource.RLIMIT_CPU, (10, 10))
            resource.setrlimit(resource.RLIMIT_NOFILE, (40, 40))
            resource.setrlimit(resource.RLIMIT_FSIZE, (file_bytes, file_bytes))

        done = subprocess.run(
            [sys.executable, "-Sc", MEASURE, HCCC, *words, "--threads", "1"],
            capture_output=True,
            text=True,
            preexec_fn=cap,
            restore_signals=False,
            cwd=self.folder,
        )
        self.assertEqual(done.returncode, status, done.stderr)
        *messages, peak = done.stderr.splitlines()
        # The limit on data leaves out the program's code, and any file that it maps.
        self.assertLess(int(peak), data_bytes + 24 * MIB)
        return Run(done.stdout, "\n".join(messages), int(peak))

    def test_max_memory_bounds_the_whole_process(self) -> None:
        chance = random.Random(1)
        lines = (f"{chance.randrange(300)},{chance.randrange(300)},{n}\n" for n in range(2_000_000))
        ledger = ["--file", self.write("ledger.csv", "from,to,at\n" + "".join(lines))]
        idle = self.capped("cover", "--file", self.write("ring.csv", RING)).peak_bytes

        def run(window: str, cap: str, status: int = 0) -> Run:
            rule = ["-k", "3", "--time", "at", "--window", window, "--max-memory", cap]
            return self.capped("rows", *ledger, *rule, status=status, data_bytes=1024 * MIB)

        # Beside the cap, the readers have buffers of a fixed size.
        most = idle + 16 * MIB + 8 * MIB
        whole, sliced = run("100", "1GB"), run("100", "16MB")
        self.assertGreater(whole.peak_bytes, most)
        self.assertLess(sliced.peak_bytes, most)
        self.assertGreater(len(whole.printed.splitlines()), 100)
        self.assertEqual(sliced.printed, whole.printed)
        refused = run("2000000", "16MB", status=5)
        self.assertLess(refused.peak_bytes, most)
        self.assertEqual(refused.printed, "")
        self.assertRegex(refused.messages, "do not fit: .* but --max-memory is 16 ?MB")

    def test_bombs_are_refused(self) -> None:
        text = b"<row><c><v>1</v></c><c><v>2</v></c><c t='s'><v>0</v></c></row>"
        names = (b"".join(b"<a%d/>" % (m << 16 | n) for n in range(1 << 16)) for m in range(16))
        for number, (content, words) in enumerate(
            (
                (bz2.compress(LONG_ROWS) * 5000, "500 times"),
                (lzma.compress(LONG_ROWS * 8, preset=1) * 5000, "500 times"),
                (gzip.compress(gzip.compress(LONG_ROWS) * 5000), "500 times"),
                (gzip.compress(gzip.compress(gzip.compress(b"") * 500_000) * 100), "500 times"),
                (zipped({"a.csv": repeat(b"\n" * (1 << 20), 150)}), "500 times"),
                (gzip.compress(gzip.compress(gzip.compress(gzip.compress(b"1,2")))), "limit of 3"),
                (workbook([text * 100_000], b"x" * 900_000), "500 times"),
                (workbook(names, level=1), "memory"),
                (workbook([b"<a>" * 1_000_000]), "limit of 64"),
                (b'{"a":' * 1_000_000, "limit of 64"),
            )
        ):
            with self.subTest(number=number):
                path = self.write("bomb", content)
                self.assertIn(words, self.capped("cover", "--file", path, status=3).messages)

    def test_no_format_is_held_in_memory(self) -> None:
        note = b"x" * 4000
        objects = (b'{"from":%d,"to":%d,"n":"%s"},' % (n, n + 1, note) for n in range(20_000))
        cells = b"<row><c><v>%d</v></c><c><v>%d</v></c><c t='str'><v>%s</v></c></row>"
        for content in (
            zipped({"a.json": chain([b"["], objects, [b"{}]"])}, level=1),
            workbook((cells % (n, n + 1, note) for n in range(20_000)), level=1),
        ):
            run = self.capped("summary", "--file", self.write("large", content), "--format", "json")
            summary = json.loads(run.printed)[0]
            self.assertEqual((summary["vertices"], summary["edges"]), (20_001, 20_000))
            self.assertLess(run.peak_bytes, 20_000 * len(note) / 2)

    def test_more_files_than_descriptors(self) -> None:
        paths = [self.write(f"day{n}.csv", f"from,to\n{n},{(n + 1) % 60}\n") for n in range(60)]
        each = [word for path in paths for word in ("--file", path)]
        self.capped("cover", *each, "-k", "none", "--format", "csv", "-o", "days.csv")
        self.assertEqual(len((self.folder / "days.csv").read_text().split()), 2)

    def test_an_archive_at_the_limits(self) -> None:
        members = {f"{n}.csv": [b"from,to\n%d,%d\n" % (n, (n + 1) % 1000)] for n in range(1000)}
        members |= {f"{n}.txt": [b""] for n in range(9000)}
        path = self.write("many.zip", zipped({**members}))
        run = self.capped("check", "--file", path, "-k", "none", "--format", "json", status=6)
        self.assertEqual(json.loads(run.printed)[0]["length"], 1000)

    def test_names_in_an_archive_never_reach_the_disk(self) -> None:
        names = ("inside.csv", f"{self.folder}/absolute.csv", "up/../relative.csv")
        path = self.write("names.zip", zipped({name: [RING.encode()] for name in names}))
        before = set(os.listdir(self.folder))
        self.capped("cover", "--file", path)
        self.assertEqual(set(os.listdir(self.folder)), before)

    def test_no_failure_touches_an_earlier_output(self) -> None:
        good, bad = self.write("good.csv", RING), self.write("bad.csv", RING + "d\n")
        (self.folder / "out").mkdir()
        earlier = self.folder / "out/earlier.csv"
        (self.folder / "out/near").symlink_to("earlier.csv")
        (self.folder / "far").symlink_to("out/near")
        (self.folder / "dangling").symlink_to("out/new.csv")
        for name in ("out/earlier.csv", "out/near", "far"):
            earlier.write_text("earlier")
            earlier.chmod(0o640)
            self.capped("cover", "--file", bad, "-o", name, status=3)
            self.capped("cover", "--file", good, "-o", name, status=1, file_bytes=3)
            self.assertEqual(earlier.read_text(), "earlier")
            self.capped("cover", "--file", good, "-o", name)
            self.assertIn("vertex", earlier.read_text())
            self.assertEqual(earlier.stat().st_mode & 0o777, 0o640)
        self.capped("cover", "--file", bad, "-o", "dangling", status=3)
        self.assertEqual(sorted(os.listdir(self.folder / "out")), ["earlier.csv", "near"])
        self.capped("cover", "--file", good, "-o", "dangling")
        self.assertIn("vertex", (self.folder / "out/new.csv").read_text())
        self.assertTrue(all((self.folder / n).is_symlink() for n in ("out/near", "far", "dangling")))
        earlier.write_text("earlier")
        with earlier.open("a") as log:
            words = [HCCC, "cover", "-q", "--file", good, "-o", "/dev/stdout"]
            subprocess.run(words, stdout=log, check=True)
        self.assertRegex(earlier.read_text(), r"\Aearlier *vertex")


if __name__ == "__main__":
    unittest.main()
