"""Failures to read a table, worded for the person who saved it."""


class TableError(ValueError):
    """The file, or one cell of it, cannot be read."""


class AmbiguityError(TableError):
    """A column reads in two ways. `setting` names the option that settles it: `date_order` or `decimal_mark`."""

    def __init__(self, message: str, setting: str) -> None:
        super().__init__(message)
        self.setting = setting
