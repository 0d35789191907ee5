"""hccc_leads with no options: the labelled rings that lead its list, and its time.

Every label is from a simulator, or planted here.
"""

import csv
import gzip
import io
import random
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

import report
from database import Database
from datasets import data_file
from economy import SCHEME_KINDS, Row, economy, economy_with_schemes
from shapes import SEED

Ring = frozenset[tuple[str, str]]
RULE = """'{"time": "at", "window": "7 days", "amount": "amount", "tolerance": [0.05, 0]}'"""
PLANTED = 60


class Case(NamedTuple):
    label: str
    rows: Callable[[], list[Row]]
    fewest_rings: int | None
    most_scans: int


def read(name: str, amount: str = "amount") -> list[Row]:
    with gzip.open(data_file(f"{name}.csv.gz"), "rt") as lines:
        return [
            Row(row["src"], row["dst"], float(row[amount]), int(row["ts"]), row.get("ring", ""))
            for row in csv.DictReader(lines)
        ]


def with_planted_rings(rows: list[Row]) -> list[Row]:
    """Each starts from a real row's time and amount, and passes any accounts of the ledger."""
    draw = random.Random(SEED)
    accounts = sorted({row.source for row in rows} | {row.target for row in rows})
    period = max(row.seconds for row in rows) - min(row.seconds for row in rows)
    payments = [row for row in rows if row.amount > 0]
    for ring in range(PLANTED):
        members, start = draw.sample(accounts, 3 + ring % 10), draw.choice(payments)
        amount, at = start.amount * draw.uniform(0.5, 2), float(start.seconds)
        pause, fee = period * 10 ** draw.uniform(-4, -2), draw.uniform(0, 0.1)
        for source, target in zip(members, members[1:] + members[:1]):
            rows.append(Row(source, target, amount, int(at), str(ring)))
            amount *= 1 - draw.uniform(0, fee)
            at += pause * draw.uniform(-1 if ring % 4 == 0 else 0, 2)
    return rows


CASES = (
    Case("`economy`", lambda: economy(30, PLANTED, SEED), None, 400),
    Case("`economy`, none planted", lambda: economy(30, 0, SEED), None, 400),
    Case("`economy`, large", lambda: economy(150, PLANTED, SEED), None, 400),
    Case("AMLworld", lambda: read("amlworld-extract"), 37, 1500),
    Case("AMLworld, as paid", lambda: read("amlworld-extract", "raw"), 33, 1500),
    Case("Tide", lambda: read("tide"), 19, 1000),
    Case("AMLGentex", lambda: read("amlgentex"), 12, 1000),
    Case("Planted in Ethereum", lambda: with_planted_rings(read("ethereum-tx-2017", "value_wei")), 54, 1000),
)


def store(database: Database, rows: list[Row]) -> None:
    text = io.StringIO()
    csv.writer(text).writerows(row[:4] for row in rows)
    text.seek(0)
    database.execute("CREATE TEMP TABLE raw (src bigint, dst bigint, amount numeric, seconds bigint)")
    database.cursor.copy_expert("COPY raw FROM STDIN CSV", text)
    database.execute(
        """CREATE UNLOGGED TABLE ledger AS SELECT src, dst, amount, to_timestamp(seconds) AS at FROM raw;
           DROP TABLE raw"""
    )
    database.warm("ledger")


def numbered(rows: list[Row]) -> list[Row]:
    """With ids that tell nothing of the labels."""
    accounts = sorted({row.source for row in rows} | {row.target for row in rows})
    ids = dict(zip(accounts, map(str, random.Random(SEED).sample(range(len(accounts)), len(accounts)))))
    return [row._replace(source=ids[row.source], target=ids[row.target]) for row in rows]


def labelled_rings(rows: list[Row]) -> list[Ring]:
    hops = defaultdict(list)
    for row in rows:
        if row.ring:
            hops[row.ring].append((row.source, row.target))
    return [frozenset(ring) for ring in hops.values() if len(ring) >= 3]


def ring_of(cycle: list[str]) -> Ring:
    return frozenset(zip(cycle, cycle[1:] + cycle[:1]))


def measure(database: Database, case: Case) -> dict[str, float]:
    rows = numbered(case.rows())
    rings = labelled_rings(rows)
    store(database, rows)
    database.execute(f"SELECT cycle FROM hccc_cycles('ledger', 5, options => {RULE})")
    by_rule = {ring_of(cycle) for (cycle,) in database.cursor}
    call = "SELECT cycle, by_chance FROM hccc_leads('ledger') ORDER BY rank"
    scan_ms, call_ms = database.against_count("ledger", call, runs=3)
    leads = database.cursor.fetchall()
    database.execute("DROP TABLE ledger")
    beyond_chance = [ring_of(cycle) in rings for cycle, by_chance in leads if by_chance == 0]

    members = {source for ring in rings for source, _ in ring}
    by_leads = list(dict.fromkeys(account for cycle, _ in leads for account in cycle))
    by_rows = [account for account, _ in Counter(end for row in rows for end in row[:2]).most_common()]
    return {
        "Rows": len(rows),
        "Rings": len(rings),
        "In the top": len({ring_of(cycle) for cycle, _ in leads[: len(rings)]} & set(rings)),
        "By the rule": len(by_rule & set(rings)),
        "Beyond chance": sum(beyond_chance),
        "Others beyond chance": beyond_chance.count(False),
        "Accounts": len(members),
        "By leads": len(members.intersection(by_leads[: len(members)])),
        "By rows": len(members.intersection(by_rows[: len(members)])),
        "Scans": call_ms / scan_ms,
    }


def scheme_lines(database: Database) -> Iterator[list[object]]:
    """A lead is a planted scheme if it has most of that scheme's rows."""
    rows, returned = economy_with_schemes(30, PLANTED, SEED)
    rows = numbered(rows)
    planted = {(row.source, row.target, row.seconds): row.ring for row in rows if row.ring}
    sizes = Counter(planted.values())
    store(database, rows)
    database.execute(
        f"""SELECT amount::float8, array(SELECT ARRAY[source, target, extract(epoch FROM time)::bigint]
                                         FROM jsonb_to_recordset(hops) h (source bigint, target bigint, time timestamptz))
            FROM hccc_leads('ledger') WHERE rank <= {PLANTED} ORDER BY rank"""
    )
    counts: Counter[tuple[str, str]] = Counter()
    for amount, hops in database.cursor.fetchall():
        name, own = Counter(planted.get((str(a), str(b), at), "") for a, b, at in hops).most_common(1)[0]
        if name and 2 * own > sizes[name]:
            kind = name.rpartition(" ")[0]
            counts[kind, "top"] += 1
            counts[kind, "rows"] += own == len(hops) == sizes[name]
            counts[kind, "amount"] += abs(amount / returned[name] - 1) < 0.01
    database.execute("DROP TABLE ledger")
    for kind in SCHEME_KINDS:
        yield [kind, PLANTED // len(SCHEME_KINDS), *(counts[kind, what] for what in ("top", "rows", "amount"))]


def run(database: Database) -> None:
    results = [measure(database, CASES[0])]

    def lines() -> Iterator[list[object]]:
        yield [CASES[0].label, *results[0].values()]
        for case in CASES[1:]:
            results.append(measure(database, case))
            yield [case.label, *results[-1].values()]

    try:
        report.table("Leads", ["Ledger", *results[0]], lines())
        columns = ["Scheme", "Planted", "In the top", "With exactly its rows", "Amount within 1%"]
        report.table("Schemes in `economy`", columns, scheme_lines(database))
    finally:
        for case, found in zip(CASES, results):
            report.at_most(f"the scans for {case.label}", found["Scans"], case.most_scans)
            if case.fewest_rings is not None:
                report.at_least(f"the top rings of {case.label}", found["In the top"], case.fewest_rings)
            if found["Rings"] == 0:
                report.at_most(f"the leads beyond chance in {case.label}", found["Others beyond chance"], 5)
