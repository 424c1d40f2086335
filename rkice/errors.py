"""The error for what a user can mend."""


class Refusal(ValueError):
    """Bad input. Its message names the cause, so the workflow prints it without a traceback."""
