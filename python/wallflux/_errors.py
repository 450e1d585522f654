"""What wallflux raises, and what it warns with."""


class InputError(ValueError):
    """Input that you can mend. The message is that of the command, which exits with status 2."""

    __module__ = "wallflux"


class ResultWarning(UserWarning):
    """A reason not to trust a result. `Result.summary["warnings"]` keeps them all."""

    __module__ = "wallflux"
