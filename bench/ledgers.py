"""Random ledgers with a window, for the sections on slices and shards."""

from dataclasses import dataclass

from database import Database

WINDOWS = 500
PLANTED_RINGS = 100
COLUMNS = "(src bigint, dst bigint, at bigint)"


@dataclass(frozen=True)
class Ledger:
    """Row n is at time n, between two accounts that a hash of n draws."""

    rows: int
    accounts: int
    has_planted_rings: bool = False

    @property
    def window(self) -> int:
        return self.rows // WINDOWS

    def arguments(self, more_options: str = "") -> str:
        return f"""5, options => '{{"time": "at", "window": {self.window}{more_options}}}'"""

    def select(self, begin: int = 0, end: int | None = None) -> str:
        ends = [f"abs(hashint8extended(n, {seed}) % {self.accounts})" for seed in (1, 2)]
        if self.has_planted_rings:
            # Four hops over a whole window, among accounts below 0 that have no other rows.
            period, step = self.rows // PLANTED_RINGS, self.window // 3
            hop = f"n % {period} / {step}"
            planted = f"n % {period} % {step} = 0 AND {hop} < 4"
            ends = [
                f"CASE WHEN {planted} THEN -1 - n / {period} * 4 - ({hop} + {i}) % 4 ELSE {drawn} END"
                for i, drawn in enumerate(ends)
            ]
        # A set-returning function in the select list streams.
        numbers = f"(SELECT generate_series({begin}::bigint, {(end or self.rows) - 1})) numbers (n)"
        return f"SELECT {ends[0]} AS src, {ends[1]} AS dst, n AS at FROM {numbers}"

    def store(self, database: Database, table: str, begin: int = 0, end: int | None = None) -> None:
        database.execute(f"CREATE UNLOGGED TABLE {table} AS {self.select(begin, end)}")
        database.execute(f"VACUUM (FREEZE, ANALYZE) {table}")


SMALL = Ledger(3_000_000, 2048)
