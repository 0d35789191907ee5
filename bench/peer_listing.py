"""Lists the cycles of 3 and 4 hops of an edge list with DuckDB and igraph, and prints the times as JSON.

sections/peers.py runs it with a Python that has both. Each starts from edges that it has loaded, and
stores every cycle once, as a list of its vertices.
"""

import gzip
import json
import statistics
import sys
import time
from collections.abc import Callable

import duckdb
import igraph

# A cycle starts at its lowest vertex. Those of 4 hops join two paths of 2 hops.
JOINS = """
    CREATE OR REPLACE TEMP TABLE cycles AS
    WITH ahead AS (SELECT x.src a, x.dst b, y.dst c FROM edges x JOIN edges y ON y.src = x.dst
                   WHERE x.dst > x.src AND y.dst > x.src),
         back AS (SELECT x.src c, x.dst d, y.dst a FROM edges x JOIN edges y ON y.src = x.dst
                  WHERE x.src > y.dst AND x.dst > y.dst)
    SELECT [a, b, c] AS cycle FROM ahead JOIN edges ON (src, dst) = (c, a)
    UNION ALL
    SELECT [a, b, c, d] FROM ahead JOIN back USING (a, c) WHERE b <> d"""


def timed(name: str, runs: int, count_cycles: Callable[[], int]) -> dict[str, object]:
    seconds = []
    for _ in range(runs):
        start = time.perf_counter()
        cycles = count_cycles()
        seconds.append(time.perf_counter() - start)
    return {"name": name, "cycles": cycles, "seconds": statistics.median(seconds)}


def main(path: str) -> None:
    database = duckdb.connect(config={"threads": 2})
    database.execute(
        """CREATE TABLE edges AS SELECT DISTINCT * FROM
           read_csv(?, delim = ' ', columns = {'src': 'BIGINT', 'dst': 'BIGINT'}) WHERE src <> dst""",
        [path],
    )
    with gzip.open(path, "rt") as lines:
        graph = igraph.Graph([tuple(map(int, line.split())) for line in lines], directed=True).simplify()
    results = [
        timed(f"DuckDB {duckdb.__version__}, joins", 7, lambda: int(database.execute(JOINS).fetchone()[0])),
        timed(f"igraph {igraph.__version__}", 1, lambda: len(graph.simple_cycles(min=3, max=4))),
    ]
    print(json.dumps(results))


if __name__ == "__main__":
    main(sys.argv[1])
