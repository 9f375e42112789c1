"""The named ways in which a model or a solver can fail."""


class InvalidState(ValueError):
    """The model cannot describe this input. The message gives the cause and the remedy."""


class MissingProperty(InvalidState):
    """The answer depends on a property that was not given."""


class ImpossibleCell(InvalidState):
    """One cell of a batch is physically impossible."""

    def __init__(self, index: int, column: str, reason: str) -> None:
        super().__init__(f"Cell {index}: {reason}")
        self.index = index
        self.column = column
        self.reason = reason


class NotConverged(ArithmeticError):
    """A solver ran out of iterations. Its last iterate is not an answer."""
