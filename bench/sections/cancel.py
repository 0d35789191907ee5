"""How soon each function and algorithm obeys a cancel, a timeout and a terminate."""

import time
from concurrent.futures import wait

import report
from backend import Backend
from database import Database

TIMEOUT_MS = 1500


def calls(graph: str, payments: str) -> dict[str, str]:
    longest = """options => '{"effort": 100}'"""
    by_id = """options => '{"order": "id"}'"""
    timed = """options => '{"time": "ts", "window": 31536000, "effort": 100}'"""
    ladder = """options => '{"time": "ts", "window": 604800, "amount": "ts"}'"""
    paper = ("tdb", "tdb+", "tdb++", "bur", "bur+", "darc-dv")
    return {
        "`auto`": f"hccc_cover('{graph}', 5, {longest})",
        "`exact`": f"hccc_cover('{graph}', 5, 'exact')",
        **{f"`{name}`": f"hccc_cover('{graph}', 12, '{name}', {by_id})" for name in paper},
        "`hccc_summary`": f"hccc_summary('{graph}', 5)",
        "`hccc_verify`": f"hccc_verify('{{}}'::text[], '{graph}', NULL)",
        "`hccc_explain`": f"hccc_explain('{graph}', 5)",
        "`hccc_cycles`": f"hccc_cycles('{graph}', 5)",
        "`hccc_edge_cover`": f"hccc_edge_cover('{graph}', 5, {longest})",
        "`darc`": f"hccc_edge_cover('{graph}', 7, 'darc')",
        "No hop limit": f"hccc_cover('{graph}', NULL)",
        "`hccc_rows`": f"hccc_rows(NULL::{graph}, 5)",
        "`hccc_vertices`": f"hccc_vertices('{payments}', 5, {ladder})",
        "`hccc_profile`": f"hccc_profile('{payments}', 5, {ladder})",
        "`hccc_leads`": f"hccc_leads('{payments}')",
        "Time-ordered": f"hccc_explain('{payments}', 5, {timed})",
    }


def endless(call: str) -> str:
    """Repeats the call, since some end before the signal."""
    return "DO $$ BEGIN LOOP PERFORM count(*) FROM " + call + "; END LOOP; END $$"


def milliseconds_to_stop(database: Database, call: str, signal: str) -> float:
    backend = Backend()
    running = backend.start(endless(call))
    time.sleep(0.6)
    start = time.perf_counter()
    database.execute(f"SELECT {signal}(%s)", backend.pid)
    wait([running])
    return (time.perf_counter() - start) * 1000


def measure(database: Database, call: str) -> list[float]:
    backend = Backend()
    backend.execute(f"SET statement_timeout = {TIMEOUT_MS}")
    start = time.perf_counter()
    running = backend.start(endless(call))
    ended: list[float] = []
    running.add_done_callback(lambda _: ended.append(time.perf_counter()))
    deaf_ms = backend.longest_deaf_ms(running, database)
    signals = ("pg_cancel_backend", "pg_terminate_backend")
    stops = [milliseconds_to_stop(database, call, signal) for signal in signals]
    return [deaf_ms, (ended[0] - start) * 1000 - TIMEOUT_MS, *stops]


def run(database: Database) -> None:
    payments = database.mathoverflow()
    chosen = calls(database.graph("cnr-2000"), payments)
    results = {label: measure(database, call) for label, call in chosen.items()}
    header = ["Call", "Longest wait ms", "Past the timeout ms", "Cancel ms", "Terminate ms"]
    report.table("Interrupts", header, ([label, *times] for label, times in results.items()))
    report.at_most("the slowest reaction in ms", max(max(times) for times in results.values()), 200)
