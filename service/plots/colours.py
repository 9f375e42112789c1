"""What each colour means, in files, in reports and in the workbench, which is served these tables.

The liquids and doubt have Okabe and Ito's colours. A test checks that colour-blind readers can tell them all apart.
"""

from typing import NamedTuple

from models.microemulsion.phases import WinsorType


class Colours(NamedTuple):
    oil: str = "#d55e00"
    brine: str = "#0072b2"
    microemulsion: str = "#009e73"
    given: str = "#1c2733"
    """What was measured or chosen, unless it is one liquid's."""
    model: str = "#aa3377"
    """What was fitted or predicted, unless it is one liquid's."""
    doubt: str = "#e69f00"
    """An outlier, or a scan that disagrees."""
    guide: str = "#8793a1"
    """Frames, tie lines, and whatever is there only to compare with."""
    grid: str = "#e6eaef"


COLOURS = Colours()
# A type is a tint of the liquid that holds its surfactant. Three liquids of any kind have Type III's colour.
TYPE_COLOURS: dict[WinsorType, str] = {
    "I": "#a9d3f5",
    "III": "#55b999",
    "II": "#fbd2b0",
    "IV": "#f4f5f7",
    "none": "#6f7985",
}
# For things that only have to be told apart, such as formulations or chemicals. They mean nothing.
SERIES_COLOURS = ("#332288", "#8f9a27", "#f590c0", "#6b4226", "#9d8df1")
