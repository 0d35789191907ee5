"""The 50 refreshes of `stability` on the paper's two largest graphs here. Not run by default."""

from database import Database
from sections.stability import LARGER_GRAPHS, many_refreshes

BY_DEFAULT = False


def run(database: Database) -> None:
    many_refreshes(database, LARGER_GRAPHS)
