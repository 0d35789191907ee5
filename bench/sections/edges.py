"""Edge covers with no hop limit, against a public heuristic and against known optima."""

import random
from collections.abc import Iterator

import report
from database import Database
from datasets import ALL_GRAPHS

RULE = "k => NULL, min_length => 2"
FASDC = {"WKV": 6758, "GNU": 3494, "EU": 57018, "SAD": 366610, "WND": 381872, "CNR": 396276}
RELEASE_1_0 = {"WKV": 6931, "GNU": 3044, "EU": 57895, "SAD": 368415, "WND": 382744, "CNR": 397876}
# Proven by Baharev, Schichl, Neumaier and Achterberg: by vertices, for degrees 3 to 6.
DE_BRUIJN = {100: (58, 91, 116, 158), 110: (63, 97, 134, 172), 120: (66, 108, 150, 180)}

# Source, target and weight.
Rows = list[tuple[int, int, int]]


def real_graphs(database: Database) -> None:
    rows: list[list[object]] = []
    leads, left = [], []
    for graph in (g for g in ALL_GRAPHS if g.label in FASDC):
        table = database.graph(graph.file)
        call = f"hccc_edge_cover('{table}', {RULE}, id_type => NULL::bigint)"
        call_ms = database.milliseconds(f"CREATE TEMP TABLE cut AS SELECT * FROM {call}")
        size = database.cursor.rowcount
        rest = f"TABLE {table} EXCEPT TABLE cut"
        left.append(database.value(f"SELECT count(*) FROM hccc_cover(query => %s, {RULE})", rest))
        database.execute("DROP TABLE cut")
        leads.append(min(FASDC[graph.label], RELEASE_1_0[graph.label]) - size)
        rows.append([graph.label, FASDC[graph.label], RELEASE_1_0[graph.label], size, call_ms])
    report.table("The default edge cover, no hop limit", ["Graph", "FASDC", "1.0.0", "Cover", "Call ms"], rows)
    report.at_least("the smallest lead over FASDC and 1.0.0", min(leads), 0)
    report.target("no cycle is left without these edges", not any(left))


def summary(database: Database, edges: Rows, algorithm: str, seconds: float) -> tuple[int, int]:
    """The cost and the bound. `auto` is called as for a cover alone, so it has all the time."""
    database.execute("CREATE TEMP TABLE small (src int, dst int, weight int)")
    database.execute("INSERT INTO small VALUES " + ", ".join(map(str, edges)))
    options = f'"weight": "weight", "time_limit": {seconds}'
    if algorithm == "exact":
        sql = f"""SELECT cover_cost, lower_bound
                  FROM hccc_summary('small', {RULE}, algorithm => 'exact', options => '{{{options}, "cover": "edges"}}')"""
    else:
        sql = f"""SELECT sum(weight) AS cover_cost, 0 AS lower_bound
                  FROM hccc_edge_cover('small', {RULE}, id_type => NULL::int, options => '{{{options}}}')
                  JOIN small ON (src, dst) = (source, target)"""
    found = database.row(sql)
    database.execute("DROP TABLE small")
    return int(found["cover_cost"]), int(found["lower_bound"])


def de_bruijn() -> Iterator[tuple[Rows, int | None]]:
    for n, optima in DE_BRUIJN.items():
        for d, optimum in enumerate(optima, start=3):
            yield [(v, (v * d + j) % n, 1) for v in range(n) for j in range(d)], optimum


def planted() -> Iterator[tuple[Rows, int | None]]:
    """Cycles that share no edge and have one backward edge each, among forward edges."""
    draw = random.Random(1)
    for n, cycles, size in (100, 60, 500), (200, 150, 1200), (500, 200, 2500), (1000, 500, 6000):
        edges: set[tuple[int, int]] = set()
        for _ in range(cycles):
            while True:
                path = sorted(draw.sample(range(n), draw.randint(3, 8)))
                hops = set(zip(path, path[1:] + path[:1]))
                if not hops & edges:
                    break
            edges |= hops
        while len(edges) < size:
            low, high = sorted(draw.sample(range(n), 2))
            edges.add((low, high))
        name = draw.sample(range(n), n)
        yield [(name[a], name[b], 1) for a, b in sorted(edges)], cycles


def uniform(heaviest: int) -> Iterator[tuple[Rows, int | None]]:
    draw = random.Random(heaviest)
    for n, size in (30, 220), (60, 260), (100, 350), (200, 500):
        pairs = draw.sample([(a, b) for a in range(n) for b in range(n) if a != b], size)
        yield [(a, b, draw.randint(1, heaviest)) for a, b in pairs], None


def families(database: Database) -> None:
    """Where no optimum is known, the bound that `exact` proves stands in."""
    rows: list[list[object]] = []
    excesses = {}
    for name, graphs in {
        "de Bruijn": de_bruijn(),
        "Planted": planted(),
        "Random": uniform(1),
        "Random, weights to 100": uniform(100),
    }.items():
        pairs = [
            (optimum or summary(database, edges, "exact", 5)[1], summary(database, edges, "auto", 1)[0])
            for edges, optimum in graphs
        ]
        best, found = map(sum, zip(*pairs))
        excesses[name] = 100 * (found / best - 1)
        rows.append([name, len(pairs), sum(a == b for a, b in pairs), best, found, excesses[name]])
    header = ["Family", "Graphs", "Optimal", "Sum of optima", "Sum of covers", "Excess %"]
    report.table("Edge covers with a time limit of 1 s, no hop limit", header, rows)
    for name, excess in excesses.items():
        report.at_most(f"the excess on the family '{name}', in percent,", excess, 1)


def run(database: Database) -> None:
    families(database)
    real_graphs(database)
