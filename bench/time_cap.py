"""The time cap on one run of a slow method. HCCC_BENCH_CAP sets it, in seconds."""

import os
import signal
from collections.abc import Callable, Iterable
from typing import TypeVar

import psycopg2.errors

from database import Database

T = TypeVar("T")

SECONDS = float(os.environ.get("HCCC_BENCH_CAP") or 10)
TIMED_OUT = f"over {SECONDS:g} s"


class _Expired(BaseException):
    """Not an Exception, which NetworkX would catch."""


def in_server(database: Database, work: Callable[[], T]) -> T | None:
    """The result of `work`, or None if one of its statements passes the cap."""
    database.execute("SET statement_timeout = %s", max(1, round(SECONDS * 1000)))
    try:
        return work()
    except psycopg2.errors.QueryCanceled:
        return None
    finally:
        database.execute("RESET statement_timeout")


def in_python(work: Callable[[], T]) -> T | None:
    """The result of `work`, or None if it passes the cap."""

    def expire(*_: object) -> None:
        raise _Expired

    previous = signal.signal(signal.SIGALRM, expire)
    try:
        signal.setitimer(signal.ITIMER_REAL, SECONDS)
        return work()
    except _Expired:
        return None
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)


def by_hop_limit(limits: Iterable[int], run: Callable[[int], T | None]) -> dict[int, T | None]:
    """Runs each limit up to the first time-out, which is None. Later ones are left out."""
    results: dict[int, T | None] = {}
    for k in limits:
        results[k] = run(k)
        if results[k] is None:
            break
    return results
