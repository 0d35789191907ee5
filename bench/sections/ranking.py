"""Ring rows, ranked vertices and the profile: their cost, and how many flagged accounts lead."""

from collections.abc import Iterator

import report
from database import Database
from sections.cliffs import CASES, TIME, Case, timed
from shapes import shape

RULES = (
    Case("Plain", "even", 0),
    Case("Plain", "skewed", 0),
    *(case for case in CASES if case.options.get("time") and case.function == "hccc_cover"),
    Case("Tolerance 0.8, k = 7", "one_day", 0, 7, TIME | {"amount": "amount", "tolerance": 0.8}),
)


def writing_ms(database: Database, table: str, rows: int) -> float:
    """What it costs any function to return so many of the table's rows."""
    database.execute(
        f"""CREATE OR REPLACE FUNCTION first_of_{table}(n bigint) RETURNS SETOF {table}
            LANGUAGE plpgsql AS 'BEGIN RETURN QUERY SELECT * FROM {table} LIMIT n; END'"""
    )
    return timed(database, f"SELECT count(*) FROM first_of_{table}({rows})")[0]


def costs(database: Database) -> None:
    ratios: list[tuple[str, list[float | None]]] = []

    def measure() -> Iterator[list[object]]:
        for case in RULES:
            table = shape(database, case.shape)
            cover_ms = timed(database, case.statement(table, "hccc_cover"))[0]
            rows_ms, rows = timed(database, case.statement(table, "hccc_rows"))
            found: list[float | None] = [(rows_ms - writing_ms(database, table, rows)) / cover_ms]
            found.append(timed(database, case.statement(table, "hccc_vertices"))[0] / cover_ms)
            profile = case.statement(table, "hccc_profile")
            found.append(timed(database, profile)[0] / cover_ms if case.options else None)
            ratios.append((f"'{case.label}' on {case.shape}", found))
            yield [case.label, f"`{case.shape}`", rows, cover_ms, *found]

    functions = {"hccc_rows": 3, "hccc_vertices": 20, "hccc_profile": 20}
    header = ["Rule", "Table", "Ring rows", "Cover ms", *(f"`{name}`" for name in functions)]
    report.table("Evidence, in times the cover", header, measure())
    for label, found in ratios:
        for (function, limit), ratio in zip(functions.items(), found):
            if ratio is not None:
                report.at_most(f"{function} over the cover for {label}", ratio, limit)


def flagged_accounts(database: Database) -> None:
    columns = "src bigint, dst bigint, amount numeric, step int"
    table = database.load("amlsim-20K_cycle200.csv.gz", columns, "FORMAT csv, HEADER")
    flagged = database.load("amlsim-20K_cycle200-flagged.txt.gz", "account text", "FORMAT text")

    def by(key: str) -> str:
        return f"""hccc_vertices('{table}', 5, options => '{{"amount": "amount", "rank_by": "{key}"}}')"""

    rankings = {
        "The most rows in the table": f"""(
            SELECT vertex::text, row_number() OVER (ORDER BY count(*) DESC, vertex) AS rank
            FROM {table}, LATERAL (VALUES (src), (dst)) ends (vertex) GROUP BY ends.vertex)""",
        "`hccc_explain`": f"hccc_explain('{table}', 5)",
        **{f"`hccc_vertices` by `{key}`": by(key) for key in ("rows", "amount", "tolerance")},
    }
    counts = {
        label: database.row(
            f"""SELECT count(*) FILTER (WHERE rank <= 20) AS top, count(*) FROM {ranking} ranking
                WHERE rank <= 100 AND vertex IN (TABLE {flagged})"""
        )
        for label, ranking in rankings.items()
    }
    rows = ([label, *found.values()] for label, found in counts.items())
    report.table("Flagged accounts in AMLSim", ["Ranking", "Of the top 20", "Of the top 100"], rows)
    report.at_least("the flagged of the top 100 by tolerance", [*counts.values()][-1]["count"], 95)
    profile = f"""hccc_profile('{table}', 5, options => '{{"amount": "amount", "time": "step"}}')"""
    untimed = f"""hccc_profile('{table}', 5, options => '{{"amount": "amount"}}')"""
    for label, call in (("vertices", by("tolerance")), ("profile", untimed), ("timed profile", profile)):
        seconds = database.milliseconds(f"SELECT count(*) FROM {call}") / 1000
        report.at_most(f"the seconds for AMLSim's {label}", seconds, 5)


def run(database: Database) -> None:
    costs(database)
    flagged_accounts(database)
