"""Tracked leads: the cost of a night, the planted rings that get a case, and the views of many cases."""

import csv
import io
from collections import Counter, defaultdict
from statistics import median

import report
from database import Database
from economy import DAY, economy
from shapes import SEED

BY_DEFAULT = False
TOWNS, PLANTED = 150, 300
FIRST_NIGHT, NIGHTS = 110, 14
MANY_CASES = 100_000
REFRESH = "SELECT run FROM hccc_refresh('bench')"


def load(database: Database) -> dict[int, str]:
    """Fills the table `arriving`. Returns, by key, the ring of each row of a ring that closes in time."""
    rows = sorted(economy(TOWNS, PLANTED, SEED), key=lambda row: row.seconds)
    end = (FIRST_NIGHT + NIGHTS) * DAY
    text = io.StringIO()
    csv.writer(text).writerows((key, *row[:4]) for key, row in enumerate(rows) if row.seconds < end)
    text.seek(0)
    database.execute(
        """CREATE UNLOGGED TABLE arriving (id bigint, src text, dst text, amount numeric, seconds bigint);
           CREATE UNLOGGED TABLE ledger (id bigint PRIMARY KEY, src text, dst text, amount numeric, at timestamptz)"""
    )
    database.cursor.copy_expert("COPY arriving FROM STDIN CSV", text)
    unfinished = {row.ring for row in rows if row.seconds >= end}
    return {key: row.ring for key, row in enumerate(rows) if row.ring and row.ring not in unfinished}


def scans_after(database: Database, condition: str, call: str) -> float:
    """Lets those rows arrive, and times the call."""
    database.execute(
        f"INSERT INTO ledger SELECT id, src, dst, amount, to_timestamp(seconds) FROM arriving WHERE {condition}"
    )
    database.warm("ledger")
    scan_ms = median(database.milliseconds("SELECT count(*) FROM ledger") for _ in range(3))
    return database.milliseconds(call) / scan_ms


def tally(database: Database, query: str, ring_of: dict[int, str]) -> tuple[int, int]:
    """The query gives items and their keys. Returns the planted rings among them, and the other items."""
    rings = defaultdict(list)
    database.execute(query)
    for item, key in database.cursor.fetchall():
        rings[item].append(ring_of.get(key, ""))
    chief = [Counter(names).most_common(1)[0][0] for names in rings.values()]
    return len(set(chief) - {""}), chief.count("")


def nights(database: Database) -> None:
    ring_of = load(database)
    first = scans_after(database, f"seconds < {FIRST_NIGHT * DAY}", "SELECT run FROM hccc_track_leads('bench', 'ledger')")
    days = range(FIRST_NIGHT, FIRST_NIGHT + NIGHTS)
    night = median(scans_after(database, f"seconds / {DAY} = {day}", REFRESH) for day in days)
    unchanged = median(scans_after(database, "false", REFRESH) for _ in range(3))
    by_cases = tally(database, "SELECT case_id, key::bigint FROM hccc_case_rows", ring_of)
    by_leads = tally(
        database,
        """SELECT rank, (hop ->> 'key')::bigint FROM hccc_leads('ledger', options => '{"key": "id"}'),
           jsonb_array_elements(hops) hop WHERE by_chance <= rank / 20.0""",
        ring_of,
    )
    rows = database.value("SELECT count(*) FROM ledger")
    database.execute("SELECT hccc_untrack('bench'); DROP TABLE arriving, ledger")
    header = ["Rows", "First run: scans", "A night", "Unchanged", "Rings", "With a case", "Other cases"]
    header += ["Rings by one `hccc_leads`", "Other leads"]
    line = [rows, first, night, unchanged, len(set(ring_of.values())), *by_cases, *by_leads]
    report.table(f"{NIGHTS} nights on `economy`", header, [line])
    report.at_most("a night, in scans,", night, 25)


def many_cases(database: Database) -> None:
    database.execute(
        f"""CREATE UNLOGGED TABLE ledger AS
            SELECT 3 * n + hop AS id, 3 * n + hop AS src, 3 * n + (hop + 1) % 3 AS dst,
                   10 * n - hop AS amount, to_timestamp(60 * n + hop) AS at
            FROM generate_series(1, {MANY_CASES}) n, generate_series(0, 2) hop"""
    )
    track = """SELECT hccc_track_leads('bench', 'ledger', options => '{"key": "id"}')"""
    lines: list[list[object]] = [["`hccc_track_leads`", database.milliseconds(track)]]
    cases = database.value("SELECT count(*) FROM hccc_cases")
    decide = "SELECT count(hccc_decide('bench', n, 'cleared')) FROM generate_series(1, 1000) n"
    lines.append(["`hccc_decide`", database.milliseconds(decide) / 1000])
    lines.append(["`hccc_refresh`", database.milliseconds(REFRESH)])
    slowest = 0.0
    for view in ("hccc_cases", "hccc_case_rows", "hccc_case_log"):
        query = f"SELECT * FROM {view} WHERE name = 'bench' AND case_id = %s"
        time = median(database.milliseconds(query, case) for case in range(1, cases, cases // 9))
        lines.append([f"One case in `{view}`", time])
        slowest = max(slowest, time)
    largest = "SELECT * FROM hccc_cases WHERE name = 'bench' AND state = 'open' ORDER BY amount DESC LIMIT 50"
    lines.append(["The 50 largest open cases", database.milliseconds(largest)])
    database.execute("SELECT hccc_untrack('bench'); DROP TABLE ledger")
    report.table(f"{cases:,} cases", ["Call", "Milliseconds"], lines)
    report.at_least("the number of cases", cases, MANY_CASES)
    report.at_most("one case in a view, in milliseconds,", slowest, 10)


def run(database: Database) -> None:
    nights(database)
    many_cases(database)
