"""The `peregon` command. Imports are late so that each process loads only what it runs."""

import os
import signal
import socket
import sys
from argparse import SUPPRESS, ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress

from config import directory, environment
from config.children import NOTHING_TO_DO
from config.environment import StartError
from config.listener import allow_host, base_url, listen
from config.postgres import EmbeddedPostgres

HOST, PORT = "127.0.0.1", 8000
# These never touch the database, so none is started for them.
OFFLINE_COMMANDS = {"check", "diffsettings", "findstatic", "help"}
# Commands that Django brings along and that cannot work here, with what to do instead.
REFUSED_COMMANDS = {
    "createsuperuser": "`serve` prints a link that creates the first administrator, or takes "
    "PEREGON_ADMIN_PASSWORD; others are added at /setup. For a lost password, run "
    "`reset_admin_password`",
    "collectstatic": "static files are served from where they are installed",
    "flush": "the ledger cannot be erased. For a new start, name a new folder in PEREGON_DATA",
    "generateschema": "run `openapi`",
}
OWN_OPTIONS = ("-h", "--help", "--version")


def main() -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "config.settings"
    arguments = sys.argv[1:]
    if not arguments or (arguments[0].startswith("-") and arguments[0] not in OWN_OPTIONS):
        arguments.insert(0, "demo")
    try:
        _dispatch(arguments)
    except StartError as error:
        sys.exit(f"peregon: {error}")
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)


def _dispatch(arguments: list[str]) -> None:
    name, *rest = arguments
    if name in ("--version", "version"):
        print(f"Peregon {environment.version()}")
        return
    if name in REFUSED_COMMANDS:
        raise StartError(f"{name} is not used: {REFUSED_COMMANDS[name]}")
    if name == "demo":
        os.environ["PEREGON_DEMO"] = "1"
    environment.check()
    os.environ["PGAPPNAME"] = f"peregon {name}"  # `restore` looks for running processes by it
    plain_migrate = name == "migrate" and rest[:1] in ([], ["--url"])
    own = ("demo", "serve", "web", "worker", "beat", "neighbours", "-h", "--help")
    if name in own or plain_migrate:
        options = _parser().parse_args(arguments)
        options.run(options)
    else:
        _manage(arguments)


def _parser() -> ArgumentParser:
    parser = ArgumentParser(
        prog="peregon",
        description="Train and telephonogram journals for railway stations.",
        epilog="Any other command is a management command; `peregon help` lists them.",
    )
    parser.add_argument("--version", action="store_true", help="show the version and exit")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    demo = commands.add_parser("demo", help="serve the demo line (the default)")
    serve = commands.add_parser("serve", help="serve real data: database, web and worker")
    web = commands.add_parser("web", help="run one web process")
    for command, run in ((demo, _serve), (serve, _serve), (web, _web)):
        command.add_argument("--host", default=HOST, help="default: %(default)s")
        command.add_argument("--port", default=PORT, type=_port, help="default: %(default)s")
        command.set_defaults(run=run)
    web.add_argument("--fd", type=int, help=SUPPRESS)
    worker = commands.add_parser("worker", help="run the background worker")
    worker.add_argument("--beat", action="store_true", help="also run the scheduler")
    worker.set_defaults(run=_worker)
    commands.add_parser("beat", help="run the scheduler").set_defaults(run=_beat)
    migrate = commands.add_parser("migrate", help="create or upgrade the database")
    migrate.add_argument("--url", default=base_url(HOST, PORT), help="for the set-up link")
    migrate.set_defaults(run=_migrate)
    commands.add_parser("neighbours").set_defaults(run=_neighbours)
    return parser


def _port(text: str) -> int:
    with suppress(ValueError):
        if 0 <= int(text) <= 65535:
            return int(text)
    raise ArgumentTypeError(f"{text!r} is not a port number from 0 to 65535")


def _serve(options: Namespace) -> None:
    from config.serve import Supervisor

    directory.check()
    Supervisor().run(options.host, options.port)


def _web(options: Namespace) -> None:
    if options.fd is None:
        directory.check()
        allow_host(options.host)
        listener = listen(options.host, options.port)
    else:
        listener = socket.socket(fileno=options.fd)
    with _django():
        from config.web import run_web

        run_web(listener)


def _worker(options: Namespace) -> None:
    with _django():
        from config.worker import run_worker

        run_worker(with_beat=options.beat)


def _beat(options: Namespace) -> None:
    with _django():
        from config.worker import run_beat

        run_beat()


def _migrate(options: Namespace) -> None:
    with _django():
        from config.prepare import prepare

        prepare(options.url)


def _neighbours(options: Namespace) -> None:
    with _django():
        from config.prepare import call_if_present

        call_if_present("demo_simulate")
    sys.exit(NOTHING_TO_DO)


def _manage(arguments: list[str]) -> None:
    from django.core.management import execute_from_command_line

    offline = arguments[0] in OFFLINE_COMMANDS and "--database" not in arguments
    with nullcontext() if offline else _database():
        execute_from_command_line(["peregon", *arguments])


@contextmanager
def _django() -> Iterator[None]:
    import django
    from django.core.management import CommandError

    with _database():
        django.setup()
        try:
            yield
        except CommandError as error:
            raise StartError(str(error)) from error


@contextmanager
def _database() -> Iterator[None]:
    # Leave by the ordinary way on SIGTERM, so that a PostgreSQL started here is stopped too.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    outside = environment.outside_service("DATABASE_URL")
    with nullcontext() if outside else EmbeddedPostgres(environment.make_data_dir()).running():
        yield


if __name__ == "__main__":
    main()
