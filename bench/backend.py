"""A connection of its own, whose server process is watched from outside."""

import os
import re
import time
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Any

from database import Database


class Backend(Database):
    def __init__(self) -> None:
        super().__init__()
        # The JIT compiler's library would count as growth.
        self.execute("SET hccc.max_memory = '20GB'; SET hccc.max_total_memory = '20GB'; SET jit = off")
        self.execute("SELECT hccc_cover(query => 'VALUES (1, 2)')")
        self.pid: int = self.connection.get_backend_pid()
        self._resident_at_start = self._status_bytes("VmRSS")

    def _status_bytes(self, field: str) -> int:
        status = Path(f"/proc/{self.pid}/status").read_text()
        return int(re.findall(rf"{field}:\s*(\d+) kB", status)[0]) * 1024

    def growth_bytes(self) -> int:
        """The highest growth of resident memory. Reading a stored table would add shared buffers."""
        return self._status_bytes("VmHWM") - self._resident_at_start

    def start(self, sql: str) -> Future[dict[str, Any]]:
        runner = ThreadPoolExecutor(1)
        running = runner.submit(self.row, sql)
        runner.shutdown(wait=False)
        return running

    def longest_deaf_ms(self, running: Future[dict[str, Any]], other: Database) -> float:
        """The longest wait for the backend to serve an interrupt, sampled until `running` ends.

        A request to log memory contexts is served wherever a cancel is, but lets the call go on.
        """
        log = Path(os.environ["PGHOST"]) / "log"
        longest = 0.0
        while not running.done():
            size = log.stat().st_size
            other.execute("SELECT pg_log_backend_memory_contexts(%s)", self.pid)
            start = time.perf_counter()
            while log.stat().st_size == size and not running.done():
                time.sleep(0.001)
            longest = max(longest, time.perf_counter() - start)
            time.sleep(0.05)
        return longest * 1000
