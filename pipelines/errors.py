"""The one kind of error that is shown without a traceback."""


class UserError(Exception):
    """Something the user can mend. The message names the cause and the cure, and the command exits with 1."""


def plainly(error: BaseException) -> str:
    """The message alone; for a fault of the file system, the path and what is wrong with it."""
    return f"{error.filename}: {error.strerror}" if isinstance(error, OSError) and error.filename else str(error)
