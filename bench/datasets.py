"""The real graphs and their reference values. README.md says where to get them."""

import os
from dataclasses import dataclass
from pathlib import Path


class MissingData(Exception):
    pass


@dataclass(frozen=True)
class Graph:
    """Cover sizes are for cycles of 3 to 5 hops. Those of the paper are from Peng et al."""

    label: str
    file: str
    id_order: int | None
    degree_order: int
    best_known: int
    lower_bound: int | None = None
    paper_darc_dv: int | None = None
    paper_bur_plus: int | None = None
    paper_tdb: int | None = None


PAPER_GRAPHS = (
    Graph("WKV", "wiki-Vote", 579, 458, 433, 339, 490, 469, 491),
    Graph("ASC", "as-caida20071105", 2040, 611, 594, 594, 620, 607, 612),
    Graph("GNU", "p2p-Gnutella31", 208, 197, 177, 177, 184, 180, 193),
    Graph("EU", "email-EuAll", 1447, 607, 592, 564, 622, 609, 627),
    Graph("SAD", "soc-Slashdot0902", 9425, 6000, 5741, 4948, 6377, 6005, 6380),
    Graph("WND", "web-NotreDame", 44961, 23541, 23329, None, 27067, 23853, 24290),
)
ALL_GRAPHS = (
    *PAPER_GRAPHS,
    Graph("CNR", "cnr-2000", 35370, 32148, 31472),
    Graph("TWI", "ego-Twitter", None, 23817, 22938),
    Graph("IBM", "ibm15", None, 3714, 3700),
)


def data_file(name: str) -> Path:
    folder = Path(os.environ.get("HCCC_DATA") or Path(__file__).parents[2] / "shared" / "data")
    if not (folder / name).exists():
        raise MissingData(f"set HCCC_DATA to a folder that holds {name} (see bench/README.md)")
    return folder / name
