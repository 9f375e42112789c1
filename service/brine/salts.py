"""What a salinity is a salinity of."""

from service.brine.analysis import IonAnalysis
from service.brine.exchange import WithExchangeConstants
from service.schema import Amount, Name, Schema


class Alkali(Schema):
    """A salt that is varied over a fixed brine. Every salinity stays the total of the two, by mass."""

    salt: Name
    """Its formula, such as `Na2CO3` or `NaOH`."""
    background_salinity: Amount = 0.0
    """Of the fixed brine, in the same unit as the salinities."""


class Salts(Schema):
    """With none of these, the salt is NaCl."""

    brine: IonAnalysis | None = None
    """An ion analysis. Beside a salinity, only its proportions count. With `alkali`, it is the fixed brine."""
    exchange: WithExchangeConstants | None = None
    """The constants by which calcium binds to micelles and to clay."""
    alkali: Alkali | None = None
