"""Statements, currencies and rows that are no payments give the answers of a clean ledger."""

import csv
import io
import json
import random
import unittest
from collections.abc import Callable, Sequence
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

import psycopg2
from support import HERE_AND_THERE, ClientTest

Row = Sequence[object]
RATES = {"EUR": Decimal(1), "USD": Decimal("0.8"), "JPY": Decimal("0.00625")}
RATE_FLAGS = [word for name, rate in RATES.items() for word in ("--rate", f"{name}={rate}")]
RULE = ["--time", "day", "--window", "20 days"]
# The columns after the parties, and their values for money out or in.
LAYOUTS: dict[str, tuple[str, Callable[[bool, Decimal], Row]]] = {
    "signed": ("amount", lambda out, size: [-size if out else size]),
    "flagged": ("amount dc", lambda out, size: [size, "D" if out else "c"]),
    "typed": ("amount type", lambda out, size: [-size if out else size, "DEBIT" if out else "CREDIT"]),
    "truth": ("amount is_incoming", lambda out, size: [size, not out]),
    "sides": ("debit credit", lambda out, size: [size, None] if out else [0, size]),
    "marked": ("amount", lambda out, size: [f"{size:,} {'Dr' if out else 'Cr'}"]),
}


def transfers(seed: int) -> list[tuple[str, str, Decimal, date]]:
    """Some recur, with the same amount."""
    chance = random.Random(seed)
    rows = []
    for _ in range(90):
        source, target = (f"a{n}" for n in chance.sample(range(16), 2))
        size = Decimal(chance.randrange(90000, 130000)).scaleb(-2)
        day = date(2026, 1, 1) + timedelta(chance.randrange(60))
        rows += [(source, target, size, day + timedelta(gap)) for gap in [0, 0, 30][: chance.randint(1, 3)]]
    return rows


def in_numbers(value: Any) -> Any:
    """So that 7.50 equals 7.5."""
    if isinstance(value, list):
        return [in_numbers(item) for item in value]
    if isinstance(value, dict):
        return {k: Decimal(v) if k == "amount" and v else in_numbers(v) for k, v in value.items()}
    return value


class LedgersTest(ClientTest):
    def paths(self, name: str, columns: str, rows: Sequence[Row]) -> list[list[str]]:
        """As a file, through the extension, and from the table without it."""
        text = io.StringIO()
        csv.writer(text).writerows([columns.split(), *rows])
        path = self.write(f"{name}.csv", text.getvalue())
        self.run_hccc("load", path, "--table", name, "--replace")
        return [["--file", path], [name], [name, "--local"]]

    def assert_same(self, clean: list[str], paths: list[list[str]], question: list[str], *more: str) -> None:
        expected = in_numbers(self.result(*question, *clean))
        self.assertTrue(expected, question)
        for path in paths:
            with self.subTest(question=question, path=path):
                self.assertEqual(in_numbers(self.result(*question, *path, *more)), expected)

    def cycles(self, *words: str) -> list[str]:
        leads = self.result("leads", "--min-length", "3", *words)
        return sorted("".join(sorted(hop["source"] for hop in lead["hops"])) for lead in leads)

    def refusal(self, statement: str, *parameters: object) -> Any:
        with self.assertRaises(psycopg2.Error) as caught:
            self.sql(statement, *parameters)
        return caught.exception.diag

    def setUp(self) -> None:
        self.sql('RESET ALL; RESET ROLE; SET search_path = public, "Graph Tools"')

    def test_each_layout_of_a_statement_gives_the_answers_of_its_transfers(self) -> None:
        for seed, (name, (columns, cells)) in enumerate(LAYOUTS.items()):
            chance = random.Random(seed)
            holders = {f"a{n}" for n in range(11)}
            known = [row for row in transfers(seed) if holders & set(row[:2])]
            lines: list[Row] = []
            for source, target, size, day in known:
                if source in holders:
                    lines.append([day, source, target, *cells(True, size)])
                if target in holders:
                    lag = timedelta(chance.randrange(4) if source in holders else 0)
                    lines.append([day + lag, target, source, *cells(False, size)])
            lines.append([date(2026, 1, 5), "a1", None, *cells(True, Decimal(20))])
            chance.shuffle(lines)
            clean = self.paths("clean", "sender receiver amount day", known)[0]
            paths = self.paths(name, f"day account counterparty {columns}", lines)
            for question in (["leads"], ["cover"], ["order"], ["cover", *RULE]):
                self.assert_same(clean, paths, question)
            self.assert_same([*clean, "--amount", "amount"], paths, ["vertices", *RULE])
            through = ["cycles", "-k", "3", "--no-hops", "--through", "a3", *RULE]
            self.assertEqual(len(self.result(*through, name)), len(self.result(*through, *clean)))
            count = len(self.result("rows", *RULE, *clean))
            self.assertEqual([len(self.result("rows", *RULE, *path)) for path in paths], [count] * 3)
            if name != "sides":
                self.assert_same(clean, paths, ["edge-cover", "--weight", "amount", "--time", "day"])

    def test_only_rows_that_are_near_in_time_are_one_transfer(self) -> None:
        # Each statement has a payment from outside the other's period, and one changes currency.
        lines: list[Row] = [["a", "b", -100, "EUR", f"2026-0{month}-01"] for month in (1, 2)]
        lines += [["b", "a", 100, "EUR", f"2026-0{month}-02"] for month in (2, 3)]
        lines += [["b", "c", -80, "EUR", "2026-04-01"], ["c", "b", 101, "USD", "2026-04-02"]]
        lines += [["a", "c", 70, "EUR", "2026-04-09"]]
        for path in self.paths("rent", "account counterparty amount currency day", lines):
            found = self.result("vertices", *path, "--time", "day", *RATE_FLAGS)
            self.assertEqual([(row["vertex"], row["amount"]) for row in found], [("a", "300"), ("b", "80"), ("c", "70")])

    def test_named_parties_are_a_statement_only_if_something_gives_a_direction(self) -> None:
        ends = ["--source", "account", "--target", "counterparty"]
        rows: list[Row] = [["a", "b", 5], ["b", "c", 5], ["c", "a", 5]]
        for path in self.paths("outgoing", "account counterparty amount", rows):
            self.assert_fails(3, ["which way the money went", "--direction"], "leads", *path)
            self.assertEqual(self.cycles(*path, *ends), ["abc"])
        for path in self.paths("mixed", "account counterparty amount", [*rows[:2], ["c", "a", -5]]):
            self.assertEqual(self.cycles(*path, *ends), [])
            self.assertEqual(self.cycles(*path, *ends, "--no-direction"), ["abc"])
            self.assert_fails(2, ["own account"], "leads", *path, "--source", "counterparty", "--target", "account")

    def test_a_counterparty_of_any_name_is_read_as_one_once_it_is_named(self) -> None:
        ends = ["--source", "account", "--target"]
        rows: list[Row] = [["a", "b", -5, "D"], ["b", "c", -5, "D"], ["a", "c", 5, "C"]]
        for columns in ("name amount note", "gegenseite amount dc"):
            for path in self.paths("loose", f"account {columns}", rows):
                self.assertEqual(self.cycles(*path, *ends, columns.split()[0]), ["abc"])
        for path in self.paths("plain", "account to_account amount dc", rows):
            self.assertEqual(self.cycles(*path, *ends, "to_account"), [])

    def test_a_few_negative_amounts_may_be_refunds(self) -> None:
        rows: list[Row] = [*([f"a{n}", "shop", 5] for n in range(30)), ["a1", "shop", -5]]
        for path in self.paths("cards", "account counterparty amount", rows):
            self.assert_fails(2, ["refunds", "--direction", "--no-direction"], "cover", *path)
            self.assertEqual(len(self.cover(*path, "--min-length", "2", "--direction", "amount")), 1)

    def test_a_flag_that_is_unknown_or_missing_is_never_guessed(self) -> None:
        rows: list[Row] = [["a", "b", "D", 1], ["b", "c", None, 2], ["a", "c", "X", 3], ["a", "d", "C", 4]]
        for path in self.paths("odd", "account counterparty direction line", rows):
            self.assert_fails(3 if "--file" in path else 2, ['"X"', "--where"], "check", *path)
            self.assert_fails(3, ["not every row"], "check", *path, "--where", "direction!=X")

    def test_two_amounts_beside_a_sender_and_a_receiver_are_added(self) -> None:
        rows = transfers(7)
        clean = self.paths("clean", "sender receiver amount day", rows)[0]
        split = [(s, t, *([size, 0] if t < "a3" else [None, size]), day) for s, t, size, day in rows]
        paths = self.paths("explorer", "sender receiver value_in value_out day", split)
        self.assert_same(clean, paths, ["leads"])
        both = ["--amount", "value_out", "--amount", "value_in"]
        self.assert_same([*clean, "--amount", "amount"], paths, ["vertices", "--tolerance", "0.1"], *both)

    def in_currencies(self) -> tuple[list[str], list[list[str]]]:
        chance = random.Random(3)
        rows = transfers(3)
        units = [chance.choice(list(RATES)) for _ in rows]
        paid = [
            (s, t, format(size / RATES[unit], "f"), chance.choice([unit, unit.lower()]), unit, day)
            for (s, t, size, day), unit in zip(rows, units)
        ]
        clean = self.paths("clean", "sender receiver amount day", rows)[0]
        return clean, self.paths("paid", "sender receiver amount currency desk day", paid)

    def test_rates_give_the_answers_of_converted_amounts(self) -> None:
        clean, paths = self.in_currencies()
        amount = ["--amount", "amount"]
        for question in (
            ["vertices", *amount, "--tolerance", "0.1"],
            ["cycles", *amount, "--tolerance", "0.05", *RULE],
            ["profile", *amount],
            ["explain", *amount, "--rank-by", "amount"],
            ["edge-cover", "--weight", "amount"],
        ):
            self.assert_same(clean, paths, question, *RATE_FLAGS)
            for path in paths:
                self.assert_fails(2, ["several currencies", "--rate JPY=RATE"], *question, *path)
        for path in paths:
            self.assert_fails(2, ['no rate for: "JPY", "USD"'], "leads", *path, "--rate", "eur=1")
            self.assertTrue(self.result("vertices", *amount, *path, "--no-currency"))

    def test_rates_may_be_in_a_file(self) -> None:
        clean, paths = self.in_currencies()
        for text in (
            "EUR,1\nUSD,0.8\nJPY,0.00625\n",
            "Name;Rate;Currency\r\nEuro;1;EUR\r\nDollar;0,8;USD\r\nYen;0,00625;JPY\r\n",
            '{"EUR": 1, "USD": 0.8, "JPY": 0.00625}',
        ):
            self.assert_same(clean, paths[:2], ["vertices", "--amount", "amount"], "--rates", self.write("rates", text))
        for text, status, fault in (("EUR,1\nUSD,0\n", 3, "line 2"), ("EUR,1\neur,2\n", 2, "has two")):
            self.assert_fails(status, [fault], "leads", *paths[0], "--rates", self.write("rates", text))

    def test_per_keeps_currencies_apart_and_nothing_sums_across_them(self) -> None:
        rings = [("abc", 10, "BTC"), ("ade", 5000, "EUR"), ("fgh", 9000, "EUR"), ("ijk", 1, "BTC")]
        rows = [(ring[i - 1], ring[i], size - i / 10, unit) for ring, size, unit in rings for i in range(3)]
        for path in self.paths("coins", "sender receiver amount asset", rows):
            found = self.result("vertices", *path, "--amount", "amount", "--tolerance", "0.5", "--per", "asset")
            self.assertEqual("".join(row["vertex"] for row in found), "chafbgekidj")
            self.assertEqual([row["vertex"] for row in found if row["amount"] is None], ["a"])

    def test_currencies_survive_a_ledger_beyond_memory(self) -> None:
        self.sql(
            """CREATE TABLE long AS SELECT n % 997 AS sender, (n * 7 + n / 997) % 997 AS receiver,
                   n % 89 + 1 AS amount, (ARRAY['EUR', 'JPY'])[n % 2 + 1] AS currency, n * 7919 % 200003 AS at
               FROM generate_series(1::bigint, 200000) n"""
        )
        question = ["vertices", "long", "--local", "--amount", "amount", "--per", "currency", "--time", "at", "--window", "1500"]
        whole, sliced = (
            [(row["vertex"], row["amount"]) for row in self.result(*question, "--max-memory", cap)]
            for cap in ("1GB", "8MB")
        )
        self.assertEqual(sliced, whole)
        self.assertIn(None, [amount for _, amount in whole])

    def test_leads_leave_out_what_is_not_a_payment_unless_where_takes_over(self) -> None:
        zero = "0x" + "0" * 40
        rings = [("abc", 9, "ok"), ("def", 9, "Failed"), ("ghi", 0, "ok"), ("jkl", 9, "ok"), (["m", "n", zero], 9, "ok")]
        rows = [(ring[i - 1], ring[i], size, state, i + 1) for ring, size, state in rings for i in range(3)]
        for path in self.paths("chain", "sender receiver amount status step", [*rows, ("j", "k", -9, "ok", 8)]):
            self.assertEqual(self.cycles(*path), ["abc"])
            self.assertIn(
                '10 rows that are not payments: 3 failed or cancelled by "status", 3 of no money, '
                "2 from or to the zero address, 2 reversed",
                self.run_hccc("leads", *path)[1],
            )
            self.assertEqual(self.cycles(*path, "--where", "status!=x"), ["abc", "def"])
            self.assertEqual(self.cycles(*path, "--no-status"), ["abc", "def"])
            self.assertEqual(self.cycles(*path, "--where", "amount<10"), ["abc", "ghi", "jkl"])
            self.assertEqual(self.cycles(*path, "--where", "sender!=x"), [zero + "mn", "abc"])
            self.assertEqual(len(self.result("cycles", *path)), 5)
            self.assert_fails(2, ["no row is a payment"], "leads", *path, "--where", "receiver=d", "--where", "step=1")
            page = self.run_hccc("report", *path, "-o", "-")[0]
            self.assertEqual([f'["{account}",' in page for account in "adgjm"], [True] + [False] * 4)
        binary = "SELECT sender::bytea, receiver::bytea FROM (SELECT replace(sender, '0x', '\\x') sender, replace(receiver, '0x', '\\x') receiver FROM chain) c"
        for local in HERE_AND_THERE:
            self.assertEqual(len(self.cycles("--query", binary, *local)), 4)

    def test_live_checks_refuse_a_statement(self) -> None:
        file = self.paths("booked", "account counterparty amount", [["b", "a", 5], ["c", "b", 5]])[0]
        row = json.dumps({"account": "c", "counterparty": "a", "amount": -5})
        ends = {"source": "account", "target": "counterparty"}
        guard = "CREATE TRIGGER g AFTER INSERT OR UPDATE ON booked FOR EACH ROW EXECUTE FUNCTION hccc_guard(%s)"
        closes = "SELECT * FROM hccc_closes('booked', %s, options => %s)"
        for options in ({}, ends, {"direction": "amount"}):
            self.assertEqual(self.refusal(closes, row, json.dumps(options)).sqlstate, "0A000")
            self.assertEqual(self.refusal(guard, json.dumps(options)).sqlstate, "0A000")
        self.assert_fails(2, ["statement", "--no-direction"], "closes", *file, "--row", row)
        self.sql(guard, json.dumps(ends | {"direction": False}))
        self.assertEqual(self.refusal("INSERT INTO booked VALUES ('a', 'c', 5)").sqlstate, "23514")

    def test_live_checks_convert_or_refuse(self) -> None:
        self.paths("wires", "sender receiver amount currency", [["a", "b", 100, "EUR"], ["b", "c", 16000, "JPY"]])
        rule = {"amount": "amount", "tolerance": 0.01}
        converting = json.dumps(rule | {"rates": {name: float(rate) for name, rate in RATES.items()}})
        row = json.dumps({"sender": "c", "receiver": "a", "amount": 125, "currency": "USD"})
        closes = "SELECT cycle FROM hccc_closes('wires', %s, options => %s)"
        self.assertEqual(self.sql(closes, row, converting), [(["c", "a", "b"],)])
        self.assertEqual(self.refusal(closes, row, json.dumps(rule)).sqlstate, "22023")
        guard = "CREATE TRIGGER g AFTER INSERT OR UPDATE ON wires FOR EACH ROW EXECUTE FUNCTION hccc_guard(%s)"
        self.assertEqual(self.refusal(guard, json.dumps(rule)).sqlstate, "22023")
        self.sql(guard, converting)
        self.sql("INSERT INTO wires VALUES ('c', 'a', 125, 'EUR')")
        self.assertEqual(self.refusal("UPDATE wires SET currency = 'USD' WHERE sender = 'c'").sqlstate, "23514")

    def test_a_refresh_sees_a_change_of_direction_or_currency(self) -> None:
        rows: list[Row] = [["a", "b", 100, "EUR", "D"], ["b", "c", 100, "EUR", "D"], ["a", "c", 100, "EUR", "C"]]
        self.paths("nightly", "account counterparty amount currency dc", rows)
        options = {"amount": "amount", "tolerance": 0.01, "rates": {"EUR": 1, "USD": 0.8}}
        self.sql("SELECT hccc_track('n', 'nightly', options => %s)", json.dumps(options))
        for change, size in (("dc = 'D'", 0), ("dc = 'C'", 1), ("currency = 'USD'", 0)):
            self.sql(f"UPDATE nightly SET {change} WHERE (account, counterparty) = ('a', 'c')")
            self.assertEqual(self.sql("SELECT cover_size FROM hccc_refresh('n')"), [(size,)])

    def test_detection_needs_no_right_on_a_currency_or_a_status(self) -> None:
        ring = [(s, t, 5, "EUR", "ok") for s, t in zip("abc", "bca")]
        self.paths("guarded", "sender receiver amount currency status", ring)
        self.paths("private", "account counterparty amount", [["a", "b", -5]])
        self.sql(
            """CREATE ROLE clerk; GRANT USAGE ON SCHEMA "Graph Tools" TO clerk;
               GRANT SELECT (sender, receiver, amount) ON guarded TO clerk;
               GRANT SELECT (account, counterparty) ON private TO clerk; SET ROLE clerk"""
        )
        self.assertEqual(self.sql("SELECT length FROM hccc_leads('guarded')"), [(3,)])
        self.assertEqual(self.refusal("SELECT hccc_cover('private')").sqlstate, "42501")


if __name__ == "__main__":
    unittest.main()
