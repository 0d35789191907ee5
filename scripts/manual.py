"""Writes the command's manual page and its completion for Bash, from what its --help prints.

Usage: manual.py PROGRAM FOLDER
"""

import os
import re
import shlex
import subprocess
import sys
import time
from dataclasses import dataclass, field
from pathlib import Path


@dataclass
class Entry:
    """A subcommand, an argument or a flag."""

    group: str
    head: str
    meaning: str

    def flags(self) -> list[str]:
        return self.head.split()[0].split(",") if self.head.startswith("-") else []

    def value(self) -> str:
        """What a flag takes, such as FILE. Empty for a switch."""
        return self.head.partition(" ")[2]

    def choices(self) -> list[str]:
        """From a meaning such as "table, csv or json (table)"."""
        listed = re.search(r"(?:^|: )((?:[a-z\d+_-]+, )*[a-z\d+_-]+ or [a-z\d+_-]+)", self.meaning)
        return re.split(", | or ", listed[1]) if listed else []


@dataclass
class Help:
    summary: str
    usage: str
    entries: list[Entry] = field(default_factory=list)
    examples: list[str] = field(default_factory=list)
    exit_codes: str = ""


def read_help(*command: str) -> Help:
    text = subprocess.check_output([*command, "--help"], text=True)
    summary, _, rest = text.partition("Usage: ")
    rest, _, exit_codes = rest.partition("Exit codes:")
    usage, *lines = rest.splitlines()
    found = Help(" ".join(summary.split()), usage, exit_codes=" ".join(exit_codes.split()))
    group = ""
    for line in lines:
        if not line.startswith(" "):
            group = line[:-1] if line.endswith(":") else group
        elif group == "Examples":
            found.examples.append(line[2:])
        elif line.startswith(" " * 8):
            found.entries[-1].meaning = f"{found.entries[-1].meaning} {line.strip()}".strip()
        else:
            head, _, meaning = line.strip().partition("  ")
            head = re.split(" (?:Excludes:|Needs:|REQUIRED)", head)[0]
            found.entries.append(Entry(group, head, meaning.strip()))
    return found


def roff(text: str) -> str:
    return "\\&" + text.replace("\\", "\\e").replace("-", "\\-").replace("'", "\\(aq")


def manual_page(version: str, top: Help, commands: dict[str, Help]) -> str:
    day = time.strftime("%F", time.gmtime(int(os.environ.get("SOURCE_DATE_EPOCH", time.time()))))
    page = [f'.TH HCCC 1 {day} "{version}" "User Commands"', ".ad l", ".nh", ".SH NAME"]
    page += ["hccc \\- find the few vertices that touch every short directed cycle"]
    page += [".SH SYNOPSIS", "\n.br\n".join(roff(c.usage) for c in [top, *commands.values()])]
    page += [".SH DESCRIPTION", roff(top.summary), ".SH COMMANDS"]
    for name, command in commands.items():
        page += [".TP", f".B {roff(name)}", roff(command.summary)]

    # Each flag once, with the commands that take it.
    groups: dict[str, dict[tuple[str, str], list[str]]] = {}
    for name, command in {"hccc itself": top, **commands}.items():
        for entry in command.entries:
            if entry.group != "Subcommands":
                group = groups.setdefault(entry.group, {})
                group.setdefault((entry.head, entry.meaning), []).append(name)
    page.append(".SH OPTIONS")
    titles = {"Options": "General", "Positionals": "Arguments"}
    for title, group in groups.items():
        page.append(f".SS {roff(titles.get(title, title))}")
        for (head, meaning), names in group.items():
            page += [".TP", f"\\fB{roff(head.replace(',-', ', -'))}\\fR", roff(meaning)]
            if len(names) < len(commands):
                page += [".br", roff(f"For {', '.join(names)}.")]

    page.append('.SH "EXIT STATUS"')
    for code, meaning in re.findall(r"(\d+) (.*?)(?:, (?=\d)|\.$)", top.exit_codes):
        page += [".TP", f".B {code}", roff(meaning)]
    page.append(".SH EXAMPLES")
    for example in top.examples:
        page += [".IP \\(bu 2", roff(example)]
    page += ['.SH "SEE ALSO"', ".BR psql (1),", ".I /usr/share/doc/hccc/docs/client.md"]
    return "\n".join(page) + "\n"


def completion(top: Help, commands: dict[str, Help]) -> str:
    def words(entries: list[Entry], *more: str) -> str:
        return shlex.quote(" ".join([*more, *(flag for e in entries for flag in e.flags())]))

    # The labels of a case over "command:previous word", by what they do.
    actions: dict[str, list[str]] = {}
    for name, command in commands.items():
        for entry in command.entries:
            if "FILE" in entry.value() and not entry.choices():
                action = "files=1"
            else:
                action = f"words={shlex.quote(' '.join(entry.choices()))}"
            if entry.value() and entry.flags():
                actions.setdefault(action, []).extend(f"{name}:{flag}" for flag in entry.flags())
    cases = [f"{' | '.join(labels)}) {action} ;;" for action, labels in actions.items()]
    for name, command in commands.items():
        takes_file = any("FILE" in e.head and not e.flags() for e in command.entries)
        files = "; [[ $2 == -* ]] || files=1" if takes_file else ""
        cases.append(f"{name}:*) words={words(command.entries)}{files} ;;")
    cases.append(f":*) words={words(top.entries, *commands)} ;;")
    body = "\n    ".join(cases)
    return f"""# Bash completion for hccc.
_hccc() {{
  local command='' words='' files=''
  ((COMP_CWORD < 2)) || command=${{COMP_WORDS[1]}}
  case $command:$3 in
    {body}
  esac
  if [[ -n $files ]]; then
    compopt -o filenames 2>/dev/null
    mapfile -t COMPREPLY < <(compgen -f -- "$2")
  else
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$2")
  fi
}}
complete -F _hccc hccc
"""


def main(program: str, folder: Path) -> None:
    top = read_help(program)
    names = [entry.head for entry in top.entries if entry.group == "Subcommands"]
    if not names:
        sys.exit(f"{program} --help lists no subcommands")
    commands = {name: read_help(program, name) for name in names}
    version = subprocess.check_output([program, "--version"], text=True).strip()
    (folder / "completions").mkdir(parents=True, exist_ok=True)
    (folder / "hccc.1").write_text(manual_page(version, top, commands))
    (folder / "completions/hccc").write_text(completion(top, commands))


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
