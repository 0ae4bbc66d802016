"""The `fcp` command. Each subcommand imports what it needs when it runs, so the calculators start without Django."""

import argparse
import os
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from pkgutil import resolve_name

from fcp.embedded.errors import CannotRun
from fcp.embedded.layout import DataDir

DEFAULT_PORT = 8000
# fcp may not import the packages built on it, so their commands are named in strings.
CALCULATOR = "units.costs.command:run"
READERS = {"prices": "units.prices.command:read", "units": "units.registry.command:read"}
IMPORTERS = {"prices": "import_prices", "units": "import_units"}
PACK_CHECKER = "reviews.proof.checking:run"


def main(argv: list[str] | None = None) -> int:
    parser = _parser()
    options, rest = parser.parse_known_args(argv)
    if rest and not options.passes_on:
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    options.rest = rest
    return _reporting(partial(options.run, options))


def manage(argv: list[str]) -> int:
    return _reporting(partial(_manage, argv, None))


def _reporting(command: Callable[[], int]) -> int:
    try:
        return command()
    except CannotRun as error:
        print(error, file=sys.stderr)
    except BrokenPipeError:
        # The reader, such as `head`, has had enough. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        if error.filename is None:
            raise
        print(f"Cannot use {error.filename}: {error.strerror}.", file=sys.stderr)
    except KeyboardInterrupt:
        return 130
    return 1


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="fcp", description="File, review and track Fuel Cost Policies.")
    parser.set_defaults(passes_on=False)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    demo = commands.add_parser("demo", help="run a fictional market on this machine")
    demo.set_defaults(run=_demo)
    serve = commands.add_parser("serve", help="run the real market: web server, worker and beat")
    serve.set_defaults(run=_serve)
    web = commands.add_parser("web", help="run a web server alone, on external PostgreSQL and Redis")
    web.set_defaults(run=lambda options: _operate("operations.processes:web", options, "host", "port"))
    worker = commands.add_parser("worker", help="run a Celery worker alone")
    beat = commands.add_parser("beat", help="run Celery beat alone")
    for name, service in {"worker": worker, "beat": beat}.items():
        service.set_defaults(
            service=name, run=lambda options: _operate("operations.processes:background", options, "service")
        )
    migrate = commands.add_parser("migrate", help="bring an external database up to this release")
    migrate.set_defaults(run=lambda options: _operate("operations.processes:migrate", options))
    for server in (serve, web):
        server.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: %(default)s)")
    for server in (demo, serve, web):
        server.add_argument("--port", type=_port, default=DEFAULT_PORT, metavar="N", help="default: %(default)s")

    backup = commands.add_parser("backup", help="write the database and the uploads to one file, while serving")
    backup.add_argument("--replace", action="store_true", help="overwrite FILE if it exists")
    backup.set_defaults(run=lambda options: _operate("backup.command:backup", options, "path", "replace"))
    restore = commands.add_parser("restore", help="bring a backup back, and verify its log")
    restore.add_argument("--replace", action="store_true", help="destroy the market that is there")
    restore.add_argument("--despite-faults", action="store_true", help="restore it even if its log does not verify")
    restore.set_defaults(
        run=lambda options: _operate("backup.command:restore", options, "path", "replace", "despite_faults")
    )
    for command in (backup, restore):
        command.add_argument("path", type=Path, metavar="FILE")

    calc = commands.add_parser("calc", help="run a calculator on JSON input")
    calc.add_argument("name", metavar="NAME", help="the calculator, such as deadline or temporary-offer")
    calc.add_argument("file", metavar="FILE", nargs="?", help="default: standard input")
    calc.set_defaults(run=lambda options: resolve_name(CALCULATOR)(options.name, options.file))

    read = commands.add_parser("read", help="print what an import would find in a file, as JSON")
    read.add_argument("what", choices=READERS)
    read.add_argument("file", metavar="FILE")
    read.add_argument("--date-order", choices=["mdy", "dmy"], help="month or day first, if the file leaves it open")
    read.add_argument("--decimal-mark", choices=[".", ","], metavar="MARK", help='"." or ",", likewise')
    read.set_defaults(run=_read)

    audit = commands.add_parser("audit", help="check the audit log")
    audit.add_argument("what", choices=["verify"])
    audit.add_argument("--seal", action="append", default=[], metavar="FILE", help="a seal, or its saved e-mail")
    audit.add_argument("--pack", metavar="FILE", help="check this evidence pack instead, with no database")
    audit.set_defaults(run=_verify, passes_on=True)

    importers = commands.add_parser("import", help="import a file").add_subparsers(required=True, dest="what")
    # FILE, --help and the other options belong to the management command.
    imports = [importers.add_parser(what, add_help=False, allow_abbrev=False) for what in IMPORTERS]
    for importer in imports:
        importer.set_defaults(run=partial(_pass_on, IMPORTERS), passes_on=True)

    for command in (demo, serve, web, worker, beat, migrate, backup, restore, audit, *imports):
        command.add_argument("--data-dir", type=_data_dir, metavar="DIR", help="where the database and files are kept")
    return parser


def _port(text: str) -> int:
    if not (text.isdecimal() and 1 <= int(text) <= 65535):
        raise argparse.ArgumentTypeError(f"{text!r} is not a port number from 1 to 65535")
    return int(text)


def _data_dir(text: str) -> DataDir:
    if not text:
        raise argparse.ArgumentTypeError("the folder's name is empty")
    return DataDir.at(text)


def _demo(options: argparse.Namespace) -> int:
    from fcp.embedded import launcher

    return launcher.run(options.data_dir or DataDir.default("demo"), "demo", "127.0.0.1", options.port)


def _serve(options: argparse.Namespace) -> int:
    from fcp.embedded import launcher

    return launcher.run(options.data_dir or DataDir.from_env(), "market", options.host, options.port)


def _operate(function: str, options: argparse.Namespace, *wanted: str) -> int:
    run: Callable[..., int] = resolve_name(f"fcp.{function}")
    return run(data=options.data_dir or DataDir.from_env(), **{name: getattr(options, name) for name in wanted})


def _read(options: argparse.Namespace) -> int:
    read: Callable[..., int] = resolve_name(READERS[options.what])
    return read(options.file, date_order=options.date_order, decimal_mark=options.decimal_mark)


def _verify(options: argparse.Namespace) -> int:
    if options.pack is None:
        seals = [f"--seal={path}" for path in options.seal]
        return _manage(["fcp", "audit_verify", *seals, *options.rest], options.data_dir)
    if options.rest:
        raise CannotRun(f"Unrecognized arguments: {' '.join(options.rest)}")
    check: Callable[[str, list[str]], int] = resolve_name(PACK_CHECKER)
    return check(options.pack, options.seal)


def _pass_on(commands: dict[str, str], options: argparse.Namespace) -> int:
    return _manage(["fcp", commands[options.what], *options.rest], options.data_dir)


def _manage(argv: list[str], data: DataDir | None) -> int:
    from fcp.embedded import management

    management.run(argv, data or DataDir.from_env())
    return 0
