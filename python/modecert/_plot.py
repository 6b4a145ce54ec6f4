"""A sweep on matplotlib's axes."""

from __future__ import annotations

import textwrap
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ._sweep import Sweep

#: Bounds that are further apart than this get a marker each.
VISIBLE_WIDTH = 1e-3
#: On a logarithmic axis, so do those of a larger ratio.
VISIBLE_RATIO = 1.05
CAPTION_COLUMNS = 100
CAPTION_ID = "modecert-caveats"


def draw(sweep: Sweep, ax: Axes | None, failure: bool, style: dict[str, Any]) -> Axes:
    if ax is None:
        import matplotlib.pyplot as plt

        ax = plt.gca()
    from matplotlib.cbook import normalize_kwargs
    from matplotlib.colors import to_rgba
    from matplotlib.lines import Line2D

    # No line joins the points, since only the band is proved between them.
    style = {"marker": "o", "markersize": 3, "linestyle": "none", **normalize_kwargs(style, Line2D)}
    # The points show what a receiver reaches, and the crosses what none can pass.
    if failure:
        (limit, reached), band, label = sweep.failure.T, sweep._failure_band, f"1 - {sweep._labels[1]}"
        are_apart = reached > limit * VISIBLE_RATIO
        ax.set_yscale("log")
    else:
        reached, limit, band, label = sweep.lower, sweep.upper, sweep.band, sweep._labels[1]
        are_apart = limit - reached > VISIBLE_WIDTH
    (points,) = ax.plot(sweep.values, reached, **style)
    colour = points.get_color()
    if any(are_apart):
        ax.plot(sweep.values, limit, marker="x", markersize=4, linestyle="none", color=colour)
    if len(band):
        values, lower, upper = band.T
        ax.fill_between(values, lower, upper, facecolor=to_rgba(colour, 0.25), edgecolor=colour, linewidth=0.8)
    if sweep._is_logarithmic:
        ax.set_xscale("log")
    ax.set_xlabel(ax.get_xlabel() or sweep._labels[0])
    ax.set_ylabel(ax.get_ylabel() or label)
    caption(ax, sweep._caveats)
    return ax


def caption(ax: Axes, caveats: list[str]) -> None:
    """Put an assumption or a note under the axis label, below those of earlier sweeps."""
    if not caveats:
        return
    text = "\n".join(textwrap.fill(caveat, CAPTION_COLUMNS) for caveat in caveats)
    earlier = [artist for artist in ax.texts if artist.get_gid() == CAPTION_ID]
    if all(artist.get_text() != text for artist in earlier):
        above = earlier[-1] if earlier else ax.xaxis.label
        ax.annotate(
            text,
            (0.5, 0),
            xycoords=above,
            xytext=(0, -4),
            textcoords="offset points",
            ha="center",
            va="top",
            fontsize="x-small",
            gid=CAPTION_ID,
            parse_math=False,
            usetex=False,
        )
