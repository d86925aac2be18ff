"""``skcolormorph list``."""

import re

import click

from .._program import Command


@click.command("list", cls=Command)
@click.argument("name", required=False)
def list_(name: str | None) -> None:
    """List the operators and orderings, or the options of one.

    \b
    Examples:
      skcolormorph list
      skcolormorph list quantized
    """
    from ..._jobs.operators.catalog import families, find, name_of, operators, orderings, parameters, summary

    page = click.get_current_context().make_formatter()
    if name is None:
        for heading, classes in (families() | {"orderings": orderings()}).items():
            with page.section(heading.capitalize()):
                page.write_dl([(known, _plain(summary(cls))) for known, cls in classes.items()])
        page.write_paragraph()
        page.write_text("`skcolormorph list NAME` gives the options of one.")
    else:
        cls = find("operator or ordering", name, operators() | orderings())
        page.write_text(f"{name_of(cls)}: {_plain(summary(cls))}")
        if rows := [_option(cls, *parameter) for parameter in parameters(cls).items()]:
            with page.section("Options"):
                page.write_dl(rows)
    click.echo(page.getvalue(), nl=False)


def _plain(text: str) -> str:
    """One line of text, without reStructuredText's marks."""
    return " ".join(re.sub(r"See :\w+:`.*?`\.|:\w+:|`+~?", "", text).split())


def _option(cls: type, name: str, default: object) -> tuple[str, str]:
    """A parameter's usage and help."""
    from ..._jobs.operators.catalog import flag, footprint_parameters, operators, parameter_doc

    is_operator = cls in operators().values()
    usage = f"{flag(name)} / {flag(f'no_{name}')}" if isinstance(default, bool) else f"{flag(name)} VALUE"
    kind, meaning = parameter_doc(cls, name)
    if is_operator and name in ("footprint", "ordering"):
        return usage, "See `skcolormorph apply --help`."
    if is_operator and name in footprint_parameters(cls):
        return usage, _plain(f"{meaning} A shape, as for --footprint.")
    if name == "period":
        kind = "default: degrees, or radians for --angles values"
    return usage, _plain(f"{meaning} [{kind}]" if kind else meaning)
