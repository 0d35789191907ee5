"""Ordinary calls on tables of many shapes, in scans of the table."""

import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

import report
from database import Database
from shapes import MISTAKES, shape

TIME: dict[str, object] = {"time": "at"}
TWO_DAYS = TIME | {"window": "2 days"}
ANY_ORDER = TIME | {"window": "7 days", "any_order": True}
AMOUNT: dict[str, object] = {"amount": "amount"}
ONE_PASS: dict[str, object] = {"effort": 0}


def within(tolerance: float) -> dict[str, object]:
    return AMOUNT | {"tolerance": tolerance}


@dataclass(frozen=True)
class Case:
    label: str
    shape: str
    most_scans: int
    k: int | None = 5
    options: dict[str, object] = field(default_factory=dict)
    function: str = "hccc_cover"
    most_rows: int | None = None

    def statement(self, table: str, function: str | None = None) -> str:
        function = function or self.function
        edges = f"NULL::{table}" if function == "hccc_rows" else f"'{table}'"
        arguments = f"{edges}, {self.k or 'NULL'}, options => '{json.dumps(self.options)}'"
        return f"SELECT count(*) FROM {function}({arguments})"


CASES = (
    Case("`time`", "even", 30, 5, TIME),
    Case("`time`, k = 8", "even", 150, 8, TIME),
    Case("`time`", "skewed", 40, 5, TIME),
    Case("`time`", "exchange", 40, 5, TIME),
    Case("`time`, `per`", "tokens", 40, 5, TIME | {"per": "token"}),
    Case("`time`, tolerance 0.01", "regulars", 40, 5, TIME | within(0.01)),
    Case("Two days", "busy", 30, 5, TWO_DAYS),
    Case("Two days, any order", "busy", 40, 5, TWO_DAYS | {"any_order": True}),
    Case("Two days, listing", "busy", 40, 5, TWO_DAYS, "hccc_cycles"),
    Case("Tolerance 0.8, k = 7, listing", "one_day", 200, 7, TIME | within(0.8), "hccc_cycles"),
    Case("One day, tolerance 0.1, listing", "banks", 300, 4, TIME | {"window": 0} | within(0.1), "hccc_cycles"),
    Case("`time`, tolerance 0.1, rows", "one_circle", 300, 5, TIME | within(0.1), "hccc_rows"),
    Case("`time`, tolerance 0, rows", "round_sums", 150, 5, TIME | within(0), "hccc_rows"),
    Case("Any order, tolerance 0.05, rows", "few_pairs", 100, 5, ANY_ORDER | within(0.05), "hccc_rows"),
    Case("`amount`, vertices", "round_sums", 200, 5, AMOUNT, "hccc_vertices"),
    Case("`amount`, vertices", "skewed", 100, 5, AMOUNT, "hccc_vertices"),
    Case("`amount`, profile", "skewed", 200, 5, AMOUNT, "hccc_profile"),
    Case("Plain", "even", 40),
    Case("Plain", "star", 20),
    Case("Plain", "triangles", 15),
    Case("One pass", "layers", 30, 5, ONE_PASS),
    Case("One pass, k = 20", "sparse", 100, 20, ONE_PASS),
    Case("Ranked", "skewed", 80, 5, {}, "hccc_explain"),
    Case("No hop limit", "deep", 30, None, most_rows=MISTAKES),
    Case("No hop limit, one pass", "wide", 15, None, ONE_PASS, most_rows=120),
    Case("No hop limit", "mesh", 40, None),
    Case("No hop limit", "sparse", 200, None),
    Case("No hop limit, rows", "friends", 30, None, {}, "hccc_rows"),
    Case("No hop limit, edges", "deep", 40, None, {}, "hccc_edge_cover", MISTAKES),
    Case("No hop limit, edges", "even", 300, None, {}, "hccc_edge_cover"),
    Case("One pass", "numeric_ids", 10, 5, ONE_PASS),
    Case("One pass", "row_ids", 15, 5, ONE_PASS),
    Case("One pass", "two_columns", 15, 5, ONE_PASS | {"source": ["a1", "a2"], "target": ["b1", "b2"]}),
)
# Most edges of these real graphs go both ways.
REAL_CASES = (
    Case("k = 8, rows", "as-caida20071105", 40, 8, {}, "hccc_rows"),
    Case("No hop limit, rows", "soc-Slashdot0902", 30, None, {}, "hccc_rows"),
    Case("k = 8, vertices", "soc-Slashdot0902", 60, 8, {}, "hccc_vertices"),
    Case("k = 12, edges", "soc-Slashdot0902", 150, 12, {}, "hccc_edge_cover"),
)


def timed(database: Database, statement: str, runs: int = 1) -> tuple[float, int]:
    """The best milliseconds, and the count that the statement returns."""
    best = min(database.milliseconds(statement) for _ in range(runs))
    return best, database.cursor.fetchone()[0]


def scan_ms(database: Database, table: str) -> float:
    return timed(database, f"SELECT count(*) FROM {table}", 5)[0]


def measure_all(database: Database, cases: Sequence[Case], table_of: Callable[[str], str]) -> None:
    results: list[tuple[Case, float, int]] = []

    def measure() -> Iterator[list[object]]:
        for case in cases:
            table = table_of(case.shape)
            call_ms, size = timed(database, case.statement(table), 2)
            results.append((case, call_ms / scan_ms(database, table), size))
            yield [case.label, f"`{case.shape}`", size, results[-1][1], case.most_scans]

    report.table("Calls in scans", ["Call", "Table", "Result rows", "Scans", "Target"], measure())
    for case, scans, size in results:
        report.at_most(f"'{case.label}' on {case.shape} in scans", scans, case.most_scans)
        if case.most_rows:
            report.at_most(f"the cover of '{case.label}' on {case.shape}", size, case.most_rows)


def run(database: Database) -> None:
    measure_all(database, CASES, lambda name: shape(database, name))
    measure_all(database, REAL_CASES, database.graph)
