"""The one kind of error that is shown without a traceback."""


class UserError(Exception):
    """Something the user can mend. The message names the cause and the cure, and the command exits with 1."""
