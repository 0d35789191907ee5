"""Prints Markdown tables, and keeps score of the targets."""

from collections.abc import Iterable, Sequence

_missed: list[str] = []


def cell(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return f"{value:,}"
    if isinstance(value, float):
        return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
    return "" if value is None else str(value)


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Prints each row as soon as `rows` yields it."""
    print(f"\n### {title}\n")
    print("| " + " | ".join(header) + " |")
    print("|---|" + "--:|" * (len(header) - 1))
    for row in rows:
        print("| " + " | ".join(map(cell, row)) + " |", flush=True)
    print()


def target(claim: str, met: bool) -> None:
    print(f"- {'met' if met else 'MISSED'}: {claim}", flush=True)
    if not met:
        _missed.append(claim)


def at_most(what: str, value: float, limit: float) -> None:
    target(f"{what} is {cell(value)}, and must be at most {cell(limit)}", value <= limit)


def at_least(what: str, value: float, limit: float) -> None:
    target(f"{what} is {cell(value)}, and must be at least {cell(limit)}", value >= limit)


def conclude() -> int:
    """The exit status: 1 if a target was missed."""
    for claim in _missed:
        print(f"MISSED: {claim}")
    return 1 if _missed else 0
