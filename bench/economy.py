"""A simulated half year of a regional bank's payments, with planted rings. All of it is invented.

The ordinary rows have what makes real ledgers hard: towns whose people know each other, office
hours, fixed wages and rents, price lists, refunds, shared bills, and accounts that forward all they
get. None of them is labelled, even where it closes a ring.
"""

import itertools
import random
from typing import NamedTuple

HOUR, DAY, DAYS = 3600, 86400, 182
TOWN_PEOPLE, TOWN_FIRMS = 200, 12
RING_KINDS = ("fees", "round sum", "slow", "one cut", "loose", "late booking")
SCHEME_KINDS = ("laps", "mules", "chains of mules", "instalments", "laps of mules", "pair")


class Row(NamedTuple):
    """`ring` is empty, or names a planted ring."""

    source: str
    target: str
    amount: float
    seconds: int
    ring: str = ""


class Economy:
    def __init__(self, towns: int, seed: int) -> None:
        self.draw = random.Random(seed)
        self.rows: list[Row] = []
        self.people = [[f"p{t}.{i}" for i in range(TOWN_PEOPLE)] for t in range(towns)]
        self.firms = [[f"f{t}.{i}" for i in range(TOWN_FIRMS)] for t in range(towns)]
        self.all_firms = [firm for town in self.firms for firm in town]
        self.prices = {firm: [self.money(30) for _ in range(6)] for firm in self.all_firms}
        for people, firms in zip(self.people, self.firms):
            for person in people:
                self.live(person, people, firms)
            for firm in firms:
                self.trade(firm)
            for _ in range(TOWN_PEOPLE):
                self.share_bill(people, firms)
            for _ in range(TOWN_PEOPLE // 2):
                self.forward(people)

    def money(self, median: float) -> float:
        return round(median * self.draw.lognormvariate(0, 1), 2) + 1

    def moment(self) -> float:
        day = self.draw.randrange(DAYS)
        if day % 7 > 4 and self.draw.random() < 0.7:
            day -= 2
        return day * DAY + self.draw.gauss(13, 3) * HOUR

    def pay(self, source: str, target: str, amount: float, at: float, ring: str = "") -> None:
        self.rows.append(Row(source, target, round(amount, 2), int(at), ring))

    def live(self, person: str, people: list[str], firms: list[str]) -> None:
        draw = self.draw
        employer, landlord = draw.choice(firms), draw.choice(people[:20])
        wage, rent = round(draw.uniform(1800, 5000)), 50 * draw.randint(10, 30)
        for month in range(DAYS // 30):
            self.pay(employer, person, wage, (30 * month + 27) * DAY + 6 * HOUR)
            self.pay(person, landlord, rent, (30 * month + draw.randint(0, 2)) * DAY + 7 * HOUR)
        for _ in range(int(draw.expovariate(1 / 15))):
            shop = firms[int(len(firms) * draw.random() ** 2)]
            shop = draw.choice([shop, shop, shop, "online shop"])
            price, at = draw.choice(self.prices.get(shop) or [self.money(40)]), self.moment()
            self.pay(person, shop, price, at)
            if draw.random() < 0.04:
                self.pay(shop, person, price, at + draw.uniform(1, 10) * DAY)

    def trade(self, firm: str) -> None:
        for supplier in self.draw.sample(self.all_firms, 6):
            size = self.money(3000)
            for _ in range(self.draw.randint(1, 12)):
                self.pay(firm, supplier, size * self.draw.uniform(0.7, 1.4), self.moment())
        for quarter in range(2):
            self.pay(firm, "tax office", self.money(8000), (90 * quarter + 10) * DAY + 9 * HOUR)
            if self.draw.random() < 0.2:
                self.pay("tax office", firm, self.money(2000), self.moment())

    def share_bill(self, people: list[str], firms: list[str]) -> None:
        start = 8 * self.draw.randrange(len(people) // 8)
        host, *guests = self.draw.sample(people[start : start + 8], self.draw.randint(2, 5))
        share, at = 5 * self.draw.randint(2, 12), self.moment()
        self.pay(host, self.draw.choice(firms), share * (len(guests) + 1), at)
        for guest in guests:
            self.pay(guest, host, share, at + self.draw.expovariate(1 / DAY))

    def forward(self, people: list[str]) -> None:
        """A sum passes through a relative or a wallet to an exchange, or comes back that way."""
        person = self.draw.choice(people)
        middle = self.draw.choice([f"wallet {person}", self.draw.choice(people)])
        ends = [person, "exchange"]
        self.draw.shuffle(ends)
        amount, at = self.draw.choice([self.money(400), 100 * self.draw.randint(1, 20)]), self.moment()
        self.pay(ends[0], middle, amount, at)
        self.pay(middle, ends[1], amount * self.draw.choice([1, 0.995]), at + self.draw.expovariate(1 / HOUR))

    def plant(self, name: str, kind: str) -> None:
        """Through people, firms and new accounts of any town, and now and then the exchange."""
        draw = self.draw
        length = draw.randint(3, 12)
        members = ["exchange"] if draw.random() < 0.15 else []
        while len(members) < length:
            fresh = f"new {name}.{len(members)}"
            member = draw.choice([draw.choice(draw.choice(self.people)), draw.choice(self.all_firms), fresh])
            members += [] if member in members else [member]
        draw.shuffle(members)
        pause = 4 * DAY if kind == "slow" else draw.choice([HOUR, 8 * HOUR, DAY])
        amount = 500.0 * draw.randint(2, 20) if kind == "round sum" else self.money(4000)
        at, cut = self.moment() * 0.7, draw.randrange(length - 1)
        for hop, (source, target) in enumerate(zip(members, members[1:] + members[:1])):
            delay = draw.uniform(0, 3 * DAY) if kind == "late booking" else 0
            self.pay(source, target, amount, at + delay, name)
            at += pause * draw.lognormvariate(0, 0.7)
            if kind == "loose":
                amount *= draw.uniform(0.75, 1.25)
            elif kind == "one cut" and hop == cut:
                amount *= draw.uniform(0.5, 0.8)
            elif kind != "round sum":
                amount *= 1 - draw.uniform(0, 0.03)

    def plant_scheme(self, name: str, kind: str) -> float:
        """A firm's money goes to a new account and back, by the way of people. Returns what came back."""
        draw = self.draw
        people = draw.sample([person for town in self.people for person in town], 14)
        firm, front = draw.choice(self.all_firms), f"new {name}"
        by_kind: dict[str, list[list[str]]] = {
            "laps": [people[:2]],
            "instalments": [[]] * draw.randint(2, 6),
            "chains of mules": [people[i : i + 2] for i in range(0, draw.randint(3, 8), 2)],
            "pair": [[]],
        }
        branches = by_kind.get(kind, [[person] for person in people[: draw.randint(2, 10)]])
        start = people[-1] if kind == "instalments" else firm
        at, returned = self.moment() / 2, 0.0
        pause = HOUR if kind == "pair" else draw.choice([4 * HOUR, DAY])
        for _ in range(draw.randint(2, 5) if kind.startswith("laps") else 1):
            parts = [draw.uniform(3000, 9000) * (30 if kind == "pair" else 1) for _ in branches]
            if start != firm:
                self.pay(firm, start, sum(parts) * 1.02, at, name)
            for part, branch in zip(parts, branches):
                for hop, (source, target) in enumerate(zip([start, *branch], [*branch, front])):
                    self.pay(source, target, part * 0.98**hop, at + pause * (hop + draw.random()), name)
            total = sum(parts) * 0.98 ** (len(branches[0]) + 1)
            self.pay(front, firm, total, at + pause * (len(branches[0]) + 1.5), name)
            returned += total
            at += draw.uniform(6, 20) * DAY
        return returned


def economy(towns: int, rings: int, seed: int) -> list[Row]:
    """About 7,000 rows a town. A ring's name starts with its kind."""
    world = Economy(towns, seed)
    for number in range(rings):
        kind = RING_KINDS[number % len(RING_KINDS)]
        world.plant(f"{kind} {number}", kind)
    return world.rows


def economy_with_schemes(towns: int, schemes: int, seed: int) -> tuple[list[Row], dict[str, float]]:
    """Also gives what went round in each scheme, by its name."""
    world = Economy(towns, seed)
    kinds = {f"{kind} {number}": kind for number, kind in zip(range(schemes), itertools.cycle(SCHEME_KINDS))}
    return world.rows, {name: world.plant_scheme(name, kind) for name, kind in kinds.items()}
