"""The command that makes a workbook from traffic statistics: import-flows."""

import argparse
import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tfls_desktop import workbook
from tfls_desktop.cli.console import Exit, say, tell
from tfls_desktop.cli.targets import add_force_option, check_new_workbook
from tfls_desktop.i18n import number, tr

if TYPE_CHECKING:
    from tfls_desktop.workbook.flows.mapping import FlowMapping
    from tfls_desktop.workbook.flows.statistics import Statistics

_ROWS_SHOWN = 5


def add_commands(subparsers: "argparse._SubParsersAction[Any]") -> None:
    command = subparsers.add_parser(
        "import-flows", help=tr("make a workbook from traffic statistics")
    )
    command.set_defaults(run=_import_flows)
    add = command.add_argument
    add("file", type=Path, metavar="FILE", help=tr("a CSV file or a workbook"))
    goal = command.add_mutually_exclusive_group(required=True).add_argument
    goal("-o", "--output", type=Path, metavar="CASE.xlsx", help=tr("the workbook to write"))
    goal("--preview", action="store_true", help=tr("only show how the file would be read"))
    for role in ("origin", "destination", "commodity"):
        meaning = tr("the column, by header or letter; repeat to join several")
        add(f"--{role}", action="append", metavar="COLUMN", help=meaning)
    amount = command.add_mutually_exclusive_group().add_argument
    amount("--tonnes", metavar="COLUMN", help=tr("the column of tonnes"))
    amount("--cars", metavar="COLUMN", help=tr("the column of cars"))
    meaning = tr("what the whole file covers: day, week, month, quarter, year or a number of days")
    add("--period", type=_period, help=meaning)
    add("--only", action="append", default=[], type=_filter, metavar="COLUMN=VALUE",
        help=tr("keep only such rows; may be repeated"))  # fmt: skip
    add("--minimum", type=_minimum, metavar="CARS", help=tr("leave out flows under this a day"))
    add("--payload", type=_positive, metavar="TONNES", help=tr("tonnes in a car (default: 60)"))
    add("--sheet", help=tr("the sheet of a workbook"))
    add("--encoding", help=tr("the encoding of a CSV file, such as gb18030"))
    add("--separator", type=_separator, help=tr("the character between fields, or tab"))
    add("--decimal", choices=(".", ","), metavar="MARK", help=tr("the decimal mark: . or ,"))
    add_force_option(command)


def _import_flows(args: argparse.Namespace) -> int:
    from tfls_desktop.workbook.flows.statistics import read_statistics
    from tfls_desktop.workbook.flows.summing import sum_flows

    if args.output:
        check_new_workbook(args.output, force=args.force)
    statistics = read_statistics(args.file, args.sheet, args.encoding, args.separator)
    mapping = _mapping(statistics, args)
    for line in _preview(statistics, mapping):
        say(line)
    flows = sum_flows(statistics, mapping)
    say(str(flows.summary))
    for remark in flows.remarks:
        tell(str(remark))
    if args.output:
        flows.write(args.output)
        say(tr("Wrote {file}. Fill in its yellow loading rates next.", file=str(args.output)))
    return Exit.DONE


def _mapping(statistics: "Statistics", args: argparse.Namespace) -> "FlowMapping":
    from tfls_desktop.workbook.flows.mapping import guess_mapping
    from tfls_desktop.workbook.flows.vocabulary import Role

    column = statistics.column_named
    stated: dict[str, Any] = {
        role: tuple(map(column, getattr(args, role) or ()))
        for role in ("origin", "destination", "commodity")
    }
    if amount := args.tonnes or args.cars:
        stated |= {"amount": column(amount), "unit": Role.TONNES if args.tonnes else Role.CARS}
    only: dict[int, tuple[str, ...]] = {}
    for name, value in args.only:
        only[column(name)] = (*only.get(column(name), ()), value)
    stated |= {"days": args.period, "decimal": args.decimal, "only": only}
    stated |= {"minimum": args.minimum, "payload": args.payload}
    return replace(guess_mapping(statistics), **{k: v for k, v in stated.items() if v})


def _preview(statistics: "Statistics", mapping: "FlowMapping") -> Iterator[str]:
    """The first rows, then each choice beside the option that would state it."""
    from tfls_desktop.workbook.flows.mapping import guess_decimal, guess_period

    headers = statistics.headers
    yield " | ".join(headers.values())
    for cells in islice(statistics.rows.values(), _ROWS_SHOWN):
        yield " | ".join(workbook.cell_text(cells.get(index)) for index in headers)
    yield f"\n{tr('It is read as follows. Use these options to state otherwise.')}"
    choices = {"--sheet": statistics.sheet}
    if not statistics.sheets:
        separator = statistics.separator.replace("\t", "tab")
        choices = {"--encoding": statistics.encoding, "--separator": separator}
    for role in ("origin", "destination", "commodity"):
        choices[f"--{role}"] = " + ".join(headers[index] for index in getattr(mapping, role))
    option = f"--{mapping.unit}" if mapping.unit else "--tonnes, --cars"
    choices[option] = headers[mapping.amount] if mapping.amount and mapping.unit else ""
    if mapping.amount and (mark := mapping.decimal or guess_decimal(statistics, mapping.amount)):
        choices["--decimal"] = mark
    elif not statistics.sheets:
        choices["--decimal"] = ""
    period = number(mapping.days) if mapping.days else guess_period(statistics, mapping)
    choices["--period"] = str(period or "")
    for option, choice in choices.items():
        yield f"  {option:<17}{choice or '?'}"
    yield ""


def _period(text: str) -> float:
    from tfls_desktop.workbook.flows.period import PERIODS

    return PERIODS.get(text.lower()) or _positive(text)


def _minimum(text: str) -> float:
    return 0.0 if text.strip("0.") == "" else _positive(text)


def _positive(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 < value < math.inf:
        raise argparse.ArgumentTypeError(tr("“{text}” is not a number above 0", text=text))
    return value


def _filter(text: str) -> tuple[str, str]:
    column, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(tr("write it as COLUMN=VALUE"))
    return column, value


def _separator(text: str) -> str:
    separator = "\t" if text.lower() in ("tab", "\\t") else text
    if len(separator) != 1 or separator in '"\r\n':
        raise argparse.ArgumentTypeError(tr("give one character, or tab"))
    return separator
