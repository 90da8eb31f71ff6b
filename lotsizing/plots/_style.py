"""What all plots share: colours, axes of periods, and text that is never read as markup."""

import io
import warnings
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any

import matplotlib as mpl
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, Locator, MaxNLocator
from rich.cells import cell_len

from lotsizing._wording import amount, shortened
from lotsizing.model import label_text
from lotsizing.plots._fonts import bold, families

# Okabe and Ito's colours, which stay apart for colour-blind readers.
BLUE, SKY, GREEN, ORANGE, RED = "#0072b2", "#56b4e9", "#009e73", "#e69f00", "#d55e00"
PURPLE, YELLOW = "#cc79a7", "#f0e442"
INK, GREY, PALE = "#222222", "#777777", "#e6e6e6"
COST_COLOURS = {
    "production": BLUE,
    "transport": SKY,
    "storage": GREEN,
    "backlog": RED,
    "lost_sales": PURPLE,
    "below_safety": YELLOW,
    "transit": GREY,
    "resource": ORANGE,
    "changeover": INK,
}

BAR = 0.62
"""The thickness of a bar in a row of its own."""
MOST_ROWS = 20
_LABEL_SIZE = 9


def literal(name: object, most: int = 40) -> str:
    """A user's name as a label: on one line, not too long, and with no dollar sign that starts a formula."""
    return shortened(str(name), most).replace("$", r"\$")


def new_figure(width: float, height: float) -> Figure:
    """A figure that ``plt.show()`` shows. Sizes are in inches."""
    import matplotlib.pyplot as plt

    return plt.figure(figsize=(width, height), layout="constrained")


def axes_or_new(ax: Axes | None, width: float = 8, height: float = 3.5) -> Axes:
    return new_figure(width, height).subplots() if ax is None else ax


def height_of(rows: int) -> float:
    """The inches for a plot with so many named rows."""
    return 1.1 + min(0.45 * max(rows, 1), 1.6 + 0.13 * rows)


def tidy(ax: Axes, values: str = "y") -> None:
    """A light frame, with grid lines and thousands marks along the axis of `values`."""
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines[["left", "bottom"]].set_color(GREY)
    ax.tick_params(labelsize=_LABEL_SIZE, color=GREY)
    ax.set_axisbelow(True)
    axis = ax.yaxis if values == "y" else ax.xaxis
    axis.grid(visible=True, color=PALE)
    axis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10]))
    axis.set_major_formatter(FuncFormatter(lambda value, _: amount(value).replace("-", "−")))


def heading(ax: Axes, text: str) -> None:
    """A title at the top left, which leaves the right to the legend."""
    ax.set_title(text, loc="left", fontsize=10, **bold(text))


def label_rows(ax: Axes, names: Iterable[object], most: int = 40) -> None:
    """Name the rows, which stand at 0, 1, 2 and on, along the y axis."""
    texts = [literal(name, most) for name in names]
    ax.set_yticks(range(len(texts)), texts, family=families(*texts))


def label_x(ax: Axes, text: str) -> None:
    ax.set_xlabel(text, family=families(text))


def legend_above(ax: Axes, keys: Sequence[Artist] | None = None) -> None:
    """A legend at the top right, where it hides no data; by default of all that has a label, if anything has."""
    keys = ax.get_legend_handles_labels()[0] if keys is None else keys
    spacing = {"borderaxespad": 0, "columnspacing": 1.0, "handlelength": 1.5, "handletextpad": 0.5}
    font = {"size": _LABEL_SIZE - 0.5, "family": families(*(str(key.get_label()) for key in keys))}
    # Only a wide plot has room for more than four in a line.
    columns = 6 if ax.bbox.width > 7 * ax.figure.dpi else 4
    if keys:
        ax.legend(
            handles=keys, loc="lower right", bbox_to_anchor=(1, 1), ncols=columns, frameon=False, prop=font, **spacing
        )


def label_periods(ax: Axes, labels: Sequence[Hashable]) -> None:
    """Name as many periods, which stand at 0, 1, 2 and on, along the x axis as fit side by side."""
    # A pandas week reads "first day/last day", and its first day names it well enough.
    texts = [str(label).split("/")[0] if isinstance(label, pd.Period) else label_text(label) for label in labels]
    texts = [literal(text, 20) for text in texts]
    ax.tick_params(axis="x", labelsize=_LABEL_SIZE, labelfontfamily=families(*texts))
    ax.xaxis.set_major_locator(_Fitting(ax, texts, numbered=labels[0] == 1))
    ax.xaxis.set_major_formatter(FuncFormatter(lambda x, _: texts[round(x)] if 0 <= round(x) < len(texts) else ""))


def image_bytes(size: tuple[float, float], draw: Callable[[Figure], object]) -> bytes:
    """The PNG file of what `draw` puts on a figure. Without pyplot no window opens, and no figure stays behind."""
    content = io.BytesIO()
    # LaTeX, which a user's matplotlibrc may ask for, would take names for commands.
    with mpl.rc_context({"text.usetex": False}), warnings.catch_warnings():
        # A name in a script that no font has shows as boxes, which is no reason to alarm anyone.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = Figure(size, layout="constrained")
        draw(figure)
        figure.savefig(content, format="png", dpi=130)
    return content.getvalue()


class _Fitting(Locator):
    """Whole periods, a round number apart, chosen when the axes' width is known."""

    def __init__(self, ax: Axes, texts: list[str], numbered: bool) -> None:
        self._ax, self._count, self._numbered = ax, len(texts), numbered
        self._points = _LABEL_SIZE * (0.62 * max(map(cell_len, texts)) + 0.9)

    def __call__(self) -> Any:
        low, high = self._ax.get_xlim()
        room = max(self._ax.bbox.width * 72 / self._ax.figure.dpi / self._points, 1.0)
        least = abs(high - low) / room
        steps = (size * 10**power for power in range(7) for size in (1, 2, 4, 5, 8))
        step = next((step for step in steps if step >= least), self._count)
        # Periods that are numbered from 1 read best as 5, 10, 15.
        start = step - 1 if self._numbered and step <= self._count else 0
        return range(start, self._count, step)
