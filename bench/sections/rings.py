"""Time-ordered covers against count(*), and on a history ten times as long."""

import statistics

import report
from database import Database

ONE_DAY = """'{"time": "ts", "window": 86400}'"""
# Above every id of the data set, so that multiplying by a number permutes the accounts.
PRIME = 100_003
HISTORIES = {
    "the same payments again": "src, dst",
    "other pairs of accounts": f"src * era % {PRIME} AS src, dst * era % {PRIME} AS dst",
}


def cover_call(table: str) -> str:
    return f"SELECT hccc_cover('{table}', 5, options => {ONE_DAY})"


def peak_megabytes(database: Database, table: str) -> float:
    call = f"SELECT peak_bytes FROM hccc_summary('{table}', 5, options => {ONE_DAY})"
    return float(database.value(call)) / 1e6


def run(database: Database) -> None:
    base = database.mathoverflow()
    count_ms, call_ms = database.against_count(base, cover_call(base))
    size = database.cursor.rowcount
    row_count, span = database.row(f"SELECT count(*), max(ts) - min(ts) AS s FROM {base}").values()
    memory = peak_megabytes(database, base)
    rows: list[list[object]] = [["As it is", row_count, size, call_ms, 1.0, memory, 1.0]]
    worst_time = worst_memory = 0.0
    for label, ends in HISTORIES.items():
        database.execute(
            f"""CREATE UNLOGGED TABLE long_history AS
                SELECT {ends}, ts + era * {span}::bigint AS ts FROM generate_series(1, 10) era, {base}"""
        )
        database.warm("long_history")
        # The two take turns, so that a busy moment slows both.
        pairs = [
            [database.milliseconds(cover_call(table)) for table in (base, "long_history")]
            for _ in range(3)
        ]
        size = database.cursor.rowcount
        short_ms, long_ms = (statistics.median(times) for times in zip(*pairs))
        long_memory = peak_megabytes(database, "long_history")
        database.execute("DROP TABLE long_history")
        worst_time = max(worst_time, long_ms / short_ms)
        worst_memory = max(worst_memory, long_memory / memory)
        rows.append(
            [f"Ten times, {label}", 10 * row_count, size]
            + [long_ms, long_ms / short_ms, long_memory, long_memory / memory]
        )
    report.table(
        "Time-ordered cover of sx-mathoverflow, k = 5, one day",
        ["History", "Rows", "Cover", "Call ms", "Ratio", "Peak MB", "Ratio"],
        rows,
    )
    report.at_most("the time-ordered cover's time over count(*)", call_ms / count_ms, 20)
    report.at_most("the time for ten times the history, as a ratio", worst_time, 15)
    report.at_most("the memory for ten times the history, as a ratio", worst_memory, 15)
