"""What people do without hccc: list every cycle of 3 to k hops, and cover the list greedily."""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from database import Database

try:
    import networkx

    NETWORKX_VERSION: str | None = networkx.__version__
except ImportError:
    NETWORKX_VERSION = None


def indexed_edges(database: Database, table: str) -> str:
    """A copy of (src, dst) for cycles_query: indexed, and without repeats, loops and dead ends."""
    copy = f"{table}_indexed"
    if database.value("SELECT to_regclass(%s)", copy) is None:
        database.execute(
            f"""CREATE UNLOGGED TABLE {copy} AS
                SELECT DISTINCT src, dst FROM {table}
                WHERE src <> dst AND src IN (SELECT dst FROM {table})
                                 AND dst IN (SELECT src FROM {table});
                ALTER TABLE {copy} ADD PRIMARY KEY (src, dst)"""
        )
        database.warm(copy)
    return copy


def cycles_query(table: str, k: int) -> str:
    """Lists each cycle once, from its lowest vertex. The longest paths are kept only if they close."""
    return f"""
        WITH RECURSIVE walk (origin, tip, path, closes) AS (
            SELECT src, dst, ARRAY[src, dst], false FROM {table} WHERE dst > src
            UNION ALL
            SELECT w.origin, e.dst, w.path || e.dst, back.src IS NOT NULL
            FROM walk w JOIN {table} e ON e.src = w.tip AND e.dst > w.origin
            LEFT JOIN {table} back ON (back.src, back.dst) = (e.dst, w.origin)
            WHERE cardinality(w.path) < {k} AND e.dst <> ALL (w.path)
              AND (cardinality(w.path) < {k - 1} OR back.src IS NOT NULL))
        SELECT path FROM walk WHERE closes"""


def networkx_cycles(edges: Iterable[tuple[int, int]], k: int) -> Iterator[list[int]]:
    graph = networkx.DiGraph(edges)
    try:
        cycles = networkx.simple_cycles(graph, length_bound=k)
    except TypeError:
        cycles = _cycles_from_paths(graph, k)
    return (cycle for cycle in cycles if len(cycle) >= 3)


def _cycles_from_paths(graph: "networkx.DiGraph", k: int) -> Iterator[list[int]]:
    """For a NetworkX without length_bound: the paths from each vertex to its predecessors."""
    for component in list(networkx.strongly_connected_components(graph)):
        if len(component) < 3:
            continue
        part = graph.subgraph(component).copy()
        for start in sorted(component, key=part.degree, reverse=True):
            if ends := set(part.predecessors(start)) - {start}:
                yield from networkx.all_simple_paths(part, start, ends, cutoff=k - 1)
            part.remove_node(start)


def greedy_cover(cycles: Sequence[Sequence[int]]) -> list[int]:
    """Takes the vertex on the most uncovered cycles until none is left."""
    through: dict[int, list[int]] = defaultdict(list)
    for index, cycle in enumerate(cycles):
        for vertex in cycle:
            through[vertex].append(index)
    covered = bytearray(len(cycles))
    heap = [(-len(indexes), vertex) for vertex, indexes in through.items()]
    heapq.heapify(heap)
    cover = []
    while heap:
        stale_gain, vertex = heapq.heappop(heap)
        left = through[vertex] = [index for index in through[vertex] if not covered[index]]
        if len(left) == -stale_gain:
            cover.append(vertex)
            for index in left:
                covered[index] = 1
        elif left:
            heapq.heappush(heap, (-len(left), vertex))
    return cover
