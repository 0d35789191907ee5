"""Synthetic tables of ordinary shapes. HCCC_SEED picks the rows, and HCCC_SHAPE_ROWS their number."""

import math
import os

from database import Database

SEED = int(os.environ.get("HCCC_SEED", "1"))
ROWS = int(float(os.environ.get("HCCC_SHAPE_ROWS", "1e6")))
MISTAKES = 100


def uniform(stream: int, of: str = "n") -> str:
    """A number in [0, 1) that follows from `of`, the stream and the seed."""
    return f"(hashint8extended({of}, {SEED * 16 + stream}) >> 11 & (1::bigint << 40) - 1) / 2.0::float8 ^ 40"


def below(limit: float, share: str) -> str:
    return f"trunc({limit} * {share})::bigint"


def definitions(rows: int) -> dict[str, str]:
    """Accounts grow with the rows, so that degrees stay the same."""
    numbers = f"generate_series(1::bigint, {rows}) n"

    def payments(accounts: float, skew: int = 1, pair: str = "n") -> str:
        source, target = (below(accounts, f"({uniform(s, pair)}) ^ {skew}") for s in (1, 2))
        return f"""SELECT n AS id, {source} AS src, {target} AS dst,
            timestamptz '2026-01-01Z' + {uniform(3)} * interval '8760 hours' AS at,
            (10 * 1000 ^ ({uniform(4)}))::numeric(12, 2) AS amount FROM {numbers}"""

    def ordered_but_for_mistakes(pairs: str) -> str:
        return f"""SELECT CASE WHEN n > {MISTAKES} THEN low ELSE high END AS src,
            CASE WHEN n > {MISTAKES} THEN high ELSE low END AS dst FROM ({pairs}) pairs"""

    start = below(rows / 5, uniform(1))
    reach = f"1 + trunc(CASE WHEN n > {MISTAKES} THEN 100 ELSE {rows / 50} END * {uniform(2)})::bigint"
    ends = ", ".join(below(rows / 20, uniform(s)) for s in (1, 2))
    side = math.isqrt(rows // 2)
    town = rows // 250
    skewed = payments(rows / 5, skew=3)
    return {
        "even": payments(rows / 10),
        "skewed": skewed,
        # Twenty towns of unequal size, each with its own hubs, that trade mostly at home.
        "towns": f"""SELECT town * {town} + {below(town, f"({uniform(1)}) ^ 3")} AS src,
            CASE WHEN {uniform(3)} < 0.85 THEN town ELSE {below(20, uniform(4))} END * {town}
                + {below(town, f"({uniform(2)}) ^ 3")} AS dst
            FROM (SELECT n, {below(20, f"({uniform(5)}) ^ 1.5")} AS town FROM {numbers}) p""",
        "regulars": payments(rows / 500, pair=f"n % {rows // 100}"),
        "busy": payments(rows / 500),
        "one_day": f"SELECT src, dst, 0 AS at, amount FROM ({payments(rows * 0.026)}) p WHERE id <= {rows * 0.28}",
        # One account takes part in a third of all payments.
        "exchange": f"""SELECT id, CASE WHEN id % 6 = 0 THEN -1 ELSE src END AS src,
            CASE WHEN id % 6 = 1 THEN -1 ELSE dst END AS dst, at, amount FROM ({payments(rows / 5)}) p""",
        "tokens": f"SELECT *, id % {rows // 100} AS token FROM ({payments(200)}) p",
        # Five hubs take a quarter of the payments and make another, all in round sums.
        "round_sums": f"""SELECT id, CASE id % 4 WHEN 0 THEN -1 - id / 4 % 5 ELSE src END AS src,
            CASE id % 4 WHEN 1 THEN -1 - id / 4 % 5 ELSE dst END AS dst, at,
            (ARRAY[10, 20, 50, 100, 100, 200, 500, 1000])[1 + {below(8, uniform(4, "id"))}] AS amount
            FROM ({payments(rows / 20)}) p WHERE id <= {rows * 0.3}""",
        "few_pairs": f"""SELECT * FROM ({payments(rows / 5000, pair=f"n % {rows * 6 // 10000}")}) p
            WHERE id <= {rows * 0.3}""",
        # Twelve accounts that trade again and again, however many rows there are.
        "dozen": f"SELECT * FROM ({payments(12)}) p WHERE id <= {rows * 0.03}",
        # Five accounts pay each other in a circle, but two of them too early for any ring.
        "one_circle": f"""SELECT n % 5 AS src, (n + 1) % 5 AS dst, 100 + n % 997 / 1000.0 AS amount,
            n - {rows} * CASE n % 5 WHEN 2 THEN 2 WHEN 4 THEN 1 ELSE 0 END AS at
            FROM {numbers} WHERE n <= {rows * 0.3}""",
        # Fifty banks make 200 payments a day.
        "banks": f"""SELECT {below(50, f"({uniform(1)}) ^ 1.5")} AS src, {below(50, f"({uniform(2)}) ^ 1.5")} AS dst,
            {below(rows * 0.0006, uniform(3))} AS at, (80 + 40 * {uniform(4)})::numeric(5, 2) AS amount
            FROM {numbers} WHERE n <= {rows * 0.12}""",
        "star": f"""SELECT CASE n % 2 WHEN 0 THEN n % 3 ELSE n / 6 END AS src,
            CASE n % 2 WHEN 0 THEN n / 6 ELSE n % 3 END AS dst FROM {numbers}""",
        "triangles": f"SELECT n AS src, n / 3 * 3 + (n + 1) % 3 AS dst FROM {numbers}",
        # Dense, but every cycle has seven hops or more.
        "layers": f"""SELECT id % 7 * {rows} + src AS src, (id + 1) % 7 * {rows} + dst AS dst
            FROM ({payments(rows * 0.003)}) p""",
        "deep": ordered_but_for_mistakes(
            f"SELECT n, {start} AS low, {start} + {reach} AS high FROM {numbers}"
        ),
        "wide": ordered_but_for_mistakes(
            f"SELECT n, least({ends}) AS low, greatest({ends}) AS high FROM {numbers}"
        ),
        "sparse": f"SELECT src, dst FROM ({payments(rows * 0.3)}) p",
        # Every edge goes both ways, and many accounts have one partner only.
        "friends": f"""SELECT unnest(ARRAY[src, dst]) AS src, unnest(ARRAY[dst, src]) AS dst
            FROM ({skewed}) p WHERE id <= {rows // 2}""",
        "mesh": f"""SELECT x * {side} + y AS src, (x + d) % {side} * {side} + (y + 1 - d) % {side} AS dst
            FROM generate_series(0::bigint, {side - 1}) x, generate_series(0, {side - 1}) y,
                 generate_series(0, 1) d""",
        "numeric_ids": f"SELECT src::numeric, dst::numeric FROM ({skewed}) p",
        "two_columns": f"""SELECT (src % 50)::int AS a1, (src / 50)::text AS a2,
            (dst % 50)::int AS b1, (dst / 50)::text AS b2 FROM ({skewed}) p""",
        "row_ids": f"""SELECT (src % 50, src / 50)::bank_account AS src,
            (dst % 50, dst / 50)::bank_account AS dst FROM ({skewed}) p""",
    }


def shape(database: Database, name: str, rows: int = ROWS) -> str:
    """Makes the warm table, once, and returns its name."""
    table = f"{name}_{rows}"
    if database.value("SELECT to_regtype('bank_account')") is None:
        database.execute("CREATE TYPE bank_account AS (bank int, number text)")
    if database.value("SELECT to_regclass(%s)", table) is None:
        database.execute(f"CREATE UNLOGGED TABLE {table} AS {definitions(rows)[name]}")
        database.warm(table)
    return table
