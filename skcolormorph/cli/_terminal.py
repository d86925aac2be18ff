"""Lines and tables on standard output. rich is imported late, so that ``--help`` does not wait for it."""

from collections.abc import Iterable, Sequence

from .._jobs.messages import printable


def say(text: str = "") -> None:
    """Print a line, with no markup read into it."""
    from rich.console import Console
    from rich.text import Text

    Console(soft_wrap=True).print(Text(printable(text)))


def show_table(headers: Sequence[str], rows: Iterable[Sequence[str]], *, n_numeric: int = 0) -> None:
    """Print a table whose last `n_numeric` columns are numbers. No cell is ever cut short."""
    from rich import box
    from rich.console import Console
    from rich.table import Column, Table
    from rich.text import Text

    columns = [Column(header, overflow="fold") for header in headers]
    for column in columns[len(columns) - n_numeric :]:
        column.justify = "right"
    table = Table(*columns, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for row in rows:
        table.add_row(*(Text(printable(cell)) for cell in row))
    console = Console()
    if not console.is_terminal:
        console.width = 10_000  # one line per row, for grep
    console.print(table)
