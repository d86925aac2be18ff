"""The error that readers raise, and that the public functions complete with the file's name."""


class Refusal(Exception):
    """Why a file is not read, as the end of a sentence that begins with its name."""
