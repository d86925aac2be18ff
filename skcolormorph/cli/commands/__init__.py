"""One file for each command. Each imports its job when it runs, so that ``--help`` comes at once."""

__all__: list[str] = []
