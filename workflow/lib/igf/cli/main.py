"""The entry point: run a command, and turn a failure into one line."""

import errno
import signal
import sys

from igf import __version__
from igf.cli.parser import build_parser
from igf.errors import IgfError
from igf.output.text import say, silence


def main(argv: list[str] | None = None) -> int:
    if argv is None:
        signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))  # so that temporary files are removed
    try:
        return _run(sys.argv[1:] if argv is None else argv)
    except KeyboardInterrupt:
        return 130
    except IgfError as error:
        message = str(error)
    except OSError as error:
        cure = "Free some space." if error.errno == errno.ENOSPC else "Check the path and its permissions."
        message = f"{error.filename or 'standard output'}: {error.strerror or error}. {cure}"
        if error.errno == errno.ENOSPC and not error.filename:
            silence(sys.stdout)
    except MemoryError:
        message = "There is not enough memory. Use fewer assets or dates."
    say(f"igf: error: {' '.join(message.splitlines())}", sys.stderr)
    return 2


def _run(argv: list[str]) -> int:
    may_take_a_method = bool(argv) and argv[0] not in ("-h", "--help", "--version", "reproduce", "download", "example")
    parser = build_parser(with_methods=may_take_a_method)
    if argv[:1] == ["reproduce"]:
        from igf.cli.reproduce import reproduce

        arguments, passed_on = parser.parse_known_args(argv)
        return reproduce(arguments.cores, arguments.quick, passed_on)
    arguments = parser.parse_args(argv)
    if arguments.version:
        say(f"igf {__version__}")
    elif arguments.command == "download":
        from igf.cli.download import download_prices

        download_prices(arguments)
    elif arguments.command == "example":
        from igf.cli.example import write_example

        write_example(arguments.folder)
    elif arguments.command:
        from igf.cli.commands import run

        run(arguments)
    else:
        say(parser.format_help().rstrip())
    return 0
