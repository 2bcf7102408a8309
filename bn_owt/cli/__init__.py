"""The `bn-owt` command. Each command imports what it needs, so that --help is instant."""

import atexit
import gc
import sys
from pathlib import Path
from typing import Annotated

import typer

from bn_owt._version import __version__
from bn_owt.cli.arguments import SeveralSoundings
from bn_owt.cli.console import safe_ctrl_c, write_legibly
from bn_owt.errors import InputError

app = typer.Typer(
    help="Which offshore wind foundation to build, which soil tests to buy first, and what they are worth.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

Json = Annotated[bool, typer.Option("--json", help="Print one JSON document instead of a summary.")]
Changes = Annotated[
    list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Change an input; may be repeated.")
]
StudyName = Annotated[str, typer.Argument(help="A TOML study file, an example's name, or a result.json to run again.")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Send the heavy work to this Dask scheduler, not to local cores.")
]
Folder = Annotated[Path | None, typer.Option(metavar="DIR", help="For the files. Default: results/STUDY[-sweep].")]
NoCache = Annotated[bool, typer.Option("--no-cache", help="Neither read nor write the cache of the physics.")]


def _version(asked: bool) -> None:
    if asked:
        print(__version__)
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_version, help="Print the version.")] = False,
) -> None:
    pass


@app.command("list")
def list_examples() -> None:
    """List the example studies."""
    from bn_owt.cli.examples import show

    show()


@app.command()
def init(
    example: Annotated[str, typer.Argument(help="An example's name.")],
    file: Annotated[Path | None, typer.Argument(help="Where to write it. Default: EXAMPLE.toml.")] = None,
) -> None:
    """Write a commented copy of an example to edit."""
    from bn_owt.cli.examples import copy

    copy(example, file)


@app.command(cls=SeveralSoundings)
def new(
    file: Annotated[Path, typer.Argument(help="Where to write the study.")],
    turbine: Annotated[Path, typer.Option(metavar="WINDIO", help="The turbine, in windIO.")],
    cpt: Annotated[list[Path], typer.Option(metavar="FILE...", help="One or more files of cone tests.")],
    metocean: Annotated[Path, typer.Option(metavar="FILE", help="A record or a table of wind and waves.")],
    depth: Annotated[str | None, typer.Option(metavar="METRES", help="The water's depth, for one turbine.")] = None,
    layout: Annotated[Path | None, typer.Option(metavar="FILE", help="The positions, for a farm.")] = None,
    changes: Changes = None,
) -> None:
    """Write a study of your site from three files. All else is assumed, and marked so."""
    from bn_owt.cli.new import write_study

    write_study(file, turbine, cpt, metocean, depth, layout, changes or [])


@app.command()
def run(
    study: StudyName,
    changes: Changes = None,
    out: Folder = None,
    scheduler: Scheduler = None,
    no_cache: NoCache = False,
    json: Json = False,
) -> None:
    """Run a study, and write its result, tables, report and diagram."""
    from bn_owt.cli.run import run_study

    run_study(study, changes or [], out, scheduler, not no_cache, json)


@app.command()
def sweep(
    study: StudyName,
    vary: Annotated[list[str], typer.Option(metavar="KEY=A,B,C", help="An input and its values; may be repeated.")],
    one_at_a_time: Annotated[
        bool, typer.Option("--one-at-a-time", help="Change each input alone, not in all combinations.")
    ] = False,
    changes: Changes = None,
    out: Folder = None,
    scheduler: Scheduler = None,
    no_cache: NoCache = False,
    json: Json = False,
) -> None:
    """Run a study for many values of its inputs. Run it again to resume. Exits with 1 if a case failed."""
    from bn_owt.cli.run import sweep_study

    if sweep_study(study, vary, one_at_a_time, changes or [], out, scheduler, not no_cache, json):
        raise typer.Exit(1)


@app.command()
def solve(
    file: Annotated[Path, typer.Argument(help="A network: GeNIe's .xdsl, Hugin's .net, or .bif.")],
    evidence: Annotated[
        list[str] | None,
        typer.Option(metavar="NODE=STATE", help="What is known: a state, a number, or LOW..HIGH; may be repeated."),
    ] = None,
    voi: Annotated[
        list[str] | None, typer.Option(metavar="NODE", help="Value learning this node; repeat for a group.")
    ] = None,
    before: Annotated[
        str | None, typer.Option(metavar="DECISION", help="The decision before which it is learnt.")
    ] = None,
    limited_memory: Annotated[
        bool | None,
        typer.Option("--limited-memory/--full-memory", help="Each decision sees only its parents, or forgets nothing."),
    ] = None,
    json: Json = False,
) -> None:
    """Solve an influence diagram, or give the marginals of a Bayesian network."""
    from bn_owt.cli.solve import solve_file

    solve_file(file, evidence or [], voi or [], before, limited_memory, json)


@app.command()
def inspect(
    file: Annotated[
        Path, typer.Argument(help="A CPT, metocean, windIO, SubDyn or layout file; a table; or a result.json.")
    ],
    changes: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="Settle what the file leaves open; may be repeated."),
    ] = None,
    json: Json = False,
    layers: Annotated[
        bool, typer.Option("--layers", help="Print a cone test's layers as text for a study file.")
    ] = False,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Draw what was read in DIR/inspect.html, or in this .html file.")
    ] = None,
) -> None:
    """Show how a file is read: its columns and units, and the rows used and dropped."""
    from bn_owt.cli.inspect import inspect_file

    inspect_file(file, changes or [], json, layers, out)


def main() -> None:
    write_legibly()
    # The libraries make a million objects as they load. Searching those for cycles costs a second or more.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    try:
        with safe_ctrl_c():
            app(prog_name="bn-owt")
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
    except (SystemExit, KeyboardInterrupt) as stop:
        if getattr(stop, "code", 130) != 130:
            raise
        print("Stopped.", file=sys.stderr)
        sys.exit(130)
