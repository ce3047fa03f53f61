"""The command line. A command imports the library only when it runs, so that --help is quick."""

import gc
import logging
import os
import signal
import sys
from typing import Annotated, NoReturn

import typer

from paretosat.cli import exits
from paretosat.cli.compare import compare
from paretosat.cli.filter import filter_rows
from paretosat.cli.generate import generate
from paretosat.cli.pick import pick
from paretosat.cli.report import report
from paretosat.cli.solve import solve
from paretosat.cli.verify import verify
from paretosat.errors import InputError, ParetosatError
from paretosat.workers import abandoned

# Plain help: with Rich it takes several times as long.
app = typer.Typer(
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command()(solve)
app.command("filter")(filter_rows)
app.command()(verify)
app.command()(pick)
app.command()(compare)
app.command()(report)
app.command()(generate)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"paretosat {version('paretosat')}")
        raise typer.Exit


@app.callback(invoke_without_command=True)
def _program(
    context: typer.Context,
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """The exact Pareto front of a problem with several objectives."""
    if context.invoked_subcommand is None:
        print(context.get_help(), file=sys.stderr)
        raise typer.Exit(exits.BAD_INPUT)


def main() -> NoReturn:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    # Imports and models make many objects and little garbage, so looking for it wastes time.
    gc.set_threshold(200_000)
    if logging.lastResort:
        logging.lastResort.setFormatter(logging.Formatter("paretosat: %(message)s"))
    code = _dispatch()
    gc.freeze()
    if code == exits.CLOSED_PIPE or abandoned.any_running():
        # An ordinary exit would flush into the closed pipe, or wait for an abandoned thread.
        # Results were flushed as they were written.
        sys.stderr.flush()
        os._exit(code)
    sys.exit(code)


def _dispatch() -> int:
    try:
        return int(app(prog_name="paretosat", standalone_mode=False) or exits.SUCCESS)
    except typer.TyperException as error:
        context = getattr(error, "ctx", None)
        command = context.command_path if context else "paretosat"
        message = " ".join(getattr(error, "format_message", error.__str__)().split())
        return _fail(f"{message} (see {command} --help)", exits.BAD_INPUT)
    except InputError as error:
        return _fail(str(error), exits.BAD_INPUT)
    except ParetosatError as error:
        return _fail(str(error), exits.FAILURE)
    except MemoryError:
        return _fail("out of memory", exits.FAILURE)
    except KeyboardInterrupt:
        return exits.INTERRUPTED


def _fail(message: str, code: int) -> int:
    from paretosat.formats.text import printable

    print(f"paretosat: error: {printable(message)}", file=sys.stderr)
    return code
