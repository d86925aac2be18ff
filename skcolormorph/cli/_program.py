"""How the program parses its arguments and how it ends."""

import atexit
import errno
import gc
import io
import os
import signal
import sys
import warnings
from collections.abc import Collection
from typing import Any

import click

from .._jobs.messages import INPUT_ERRORS, UsageError, explain, printable, suggest, warn

_OBJECTS_BETWEEN_COLLECTIONS = 50_000
_ENDING_SIGNALS = [each for each in signal.Signals if each.name in ("SIGTERM", "SIGHUP", "SIGQUIT", "SIGBREAK")]


class Command(click.Command):
    """A command that shows its usage with a job's `UsageError`."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except UsageError as error:
            raise click.UsageError(printable(error), ctx) from error


class EstimatorCommand(Command):
    """A command that also takes every parameter of the operators and orderings as an option."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        own = {name for parameter in self.get_params(ctx) for name in parameter.opts}
        # Finding the parameters imports the library, which --help must not wait for.
        if any(each.startswith("--") and each.partition("=")[0] not in own for each in args):
            ctx.meta[__name__] = [each for each in parameter_options() if each.opts[0] not in own]
        return super().parse_args(ctx, args)

    def get_params(self, ctx: click.Context) -> list[click.Parameter]:
        return [*super().get_params(ctx), *ctx.meta.get(__name__, ())]


class ChainCommand(EstimatorCommand):
    """A command whose parameter `then` holds the options of each operator that follows a ``--then``.

    Those are the `stage_parameters` and the estimators'. The others are for the whole command, wherever they stand.
    """

    def __init__(self, *arguments: Any, stage_parameters: Collection[str], **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.stage_parameters = stage_parameters

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        end = args.index("--") if "--" in args else len(args)
        groups: list[list[str]] = [[]]
        for word in args[:end]:
            name, _, operator = word.partition("=")
            if name == "--then":
                groups.append([operator] if operator else [])
            else:
                groups[-1].append(word)
        first, stages = groups[0], []
        for group in groups[1:]:
            if not group or group[0].startswith("-"):
                ctx.fail("--then needs the name of an operator, as in --then closing.")
            stage = self._parse_stage(ctx, group)
            stages.append(stage.params)
            first += stage.args
        rest = super().parse_args(ctx, first + args[end:])
        ctx.params["then"] = stages
        return rest

    def _parse_stage(self, ctx: click.Context, args: list[str]) -> click.Context:
        parameters = [each for each in self.params if each.name in self.stage_parameters]
        taken = {name for each in self.params for name in each.opts}
        parameters += [each for each in parameter_options() if each.opts[0] not in taken]
        command = click.Command(None, params=parameters, add_help_option=False)
        try:
            return command.make_context(None, args, ignore_unknown_options=True, allow_extra_args=True)
        except click.UsageError as error:
            ctx.fail(error.format_message())


def parameter_options() -> list[click.Option]:
    """A hidden option for each parameter of any operator or ordering."""
    from .._jobs.operators.catalog import flag, option_names

    return [
        click.Option([f"{flag(name)}/{flag(f'no_{name}')}" if is_switch else flag(name)], default=None, hidden=True)
        for name, is_switch in option_names().items()
    ]


class Program(click.Group):
    """Ends with a message and status 1 for bad input, 2 for bad usage, and 130 for Ctrl-C."""

    def resolve_command(self, ctx: click.Context, args: list[str]) -> Any:
        if args[0] not in self.commands and not args[0].startswith("-") and not ctx.resilient_parsing:
            hint = " For an operator, write `skcolormorph apply OPERATOR INPUT OUTPUT`."
            ctx.fail(f"No such command {args[0]!r}.{suggest(args[0], self.commands) or hint}")
        return super().resolve_command(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        # Redirected output may be in a legacy encoding, which a name in another script must not stop.
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")
        # By default these end the process at once. An exception instead removes a file that is half written.
        previous = {
            ending: signal.signal(ending, lambda number, _: sys.exit(128 + number))
            for ending in _ENDING_SIGNALS
            if signal.getsignal(ending) != signal.SIG_IGN  # As under nohup.
        }
        # Imports make very many objects that live to the end. Python would search them for garbage again and again,
        # and once more as it exits, which takes a third of a short command's time.
        thresholds = gc.get_threshold()
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        atexit.register(gc.freeze)
        try:
            with warnings.catch_warnings():
                warnings.showwarning = warn
                return super().invoke(ctx)
        except KeyboardInterrupt:
            click.echo("\nInterrupted.", err=True)
            ctx.exit(128 + signal.SIGINT)
        except INPUT_ERRORS as error:
            # click itself ends quietly when the reader of a pipe has left.
            if getattr(error, "errno", None) == errno.EPIPE or os.environ.get("SKCOLORMORPH_DEBUG"):
                raise
            raise click.ClickException(printable(explain(error))) from error
        finally:
            gc.set_threshold(*thresholds)
            for ending, handler in previous.items():
                signal.signal(ending, handler)
