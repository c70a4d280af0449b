"""The Clique reduction as a diagram: the blocks of one pair r < s, with their real sizes, and how they are joined."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure

from fcrit.arrays import Mask
from fcrit.drawing import canvas
from fcrit.drawing.canvas import BLUE, GREEN, GREY, INK, ORANGE, PINK, SKY
from fcrit.errors import count, listed, printable
from fcrit.reductions import CliqueReduction

# The heights at which the rows of the diagram stand.
_BLOCKS = 2.6
_HUBS = 0.6
_W = -1.5
_Z = 4.7


def figure(reduction: CliqueReduction, clique: Mask | None) -> Figure:
    """Draw the diagram. With a `clique`, its caption names the vertices."""
    n = reduction.source.n
    m = reduction.source.m
    k = reduction.k
    q = 2 * n
    pairs = k * (k - 1) // 2
    drawing, (axes,) = canvas.panels(11, 7)
    title = (
        f"Clique with n = {n:,}, m = {m:,}, k = {k}  →  {reduction.n:,} vertices, {reduction.m:,} edges, "
        f"budget {reduction.budget:,}"
    )
    canvas.frame(axes, np.array([[-5.6, _W - 0.5], [5.6, _Z + 0.2]]), 0.4, title)

    vertex_block = f"{count(n, 'cycle')} of {q:,}, f = {k + 1}\none for each vertex"
    edge_block = f"{count(2 * m, 'cycle')} of {2 * q:,}, f = 3\ntwo for each edge"
    # By its horizontal place, each block has a text and a colour, and each hub a name, a threshold and its blocks.
    if pairs:
        blocks = {
            -4.0: (f"$U^r$\n{vertex_block}", BLUE),
            0.0: (f"$Y^{{r,s}}$\n{edge_block}", GREEN),
            4.0: (f"$U^s$\n{vertex_block}", BLUE),
        }
        hubs = {
            -4.6: ("u^r", q, [-4.0]),
            0.0: ("y^{r,s}", 2 * q, [0.0]),
            4.6: ("u^s", q, [4.0]),
            -2.8: ("a^{r,s}", q, [0.0, -4.0]),
            -1.5: ("b^{r,s}", q, [0.0, -4.0]),
            1.5: ("b^{s,r}", q, [0.0, 4.0]),
            2.8: ("a^{s,r}", q, [0.0, 4.0]),
        }
    else:
        blocks = {0.0: (f"$U^1$\n{vertex_block}", BLUE)}
        hubs = {0.0: ("u^1", q, [0.0])}

    for x, (text, colour) in blocks.items():
        _box(axes, x, _BLOCKS, text, colour)
        canvas.lines(axes, [np.array([[x, _BLOCKS], [0, _Z]])], INK)
    for x, (name, threshold, joined) in hubs.items():
        _box(axes, x, _HUBS, f"${name}$\nf = {threshold:,}", ORANGE)
        canvas.lines(axes, [np.array([[x, _HUBS], [0, _W]])], INK)
        for block in joined:
            if len(joined) == 1:
                axes.plot([x, block], [_HUBS, _BLOCKS], color=INK, linewidth=1.1)
            else:
                axes.plot([x, block], [_HUBS, _BLOCKS], color=GREY, linewidth=1.1, linestyle="dashed")
    _box(axes, 0, _Z, f"$Z$\n{k + 1} vertices, f = degree + 1\nin every critical set", PINK)
    _box(axes, 0, _W, f"$W$\n{count(reduction.budget or 0, 'vertex')}, f = 1\nkeeps the hubs out of the set", SKY)
    canvas.lines(axes, [np.array([[0, _Z], [5.7, _Z], [5.7, _W], [0, _W]])], INK)

    caption = (
        f"In all: {count(k, 'block')} U, {count(pairs, 'block')} Y and {count(5 * pairs + k, 'hub')}. "
        "Solid: all to all. Dashed: each cycle splits between a and b by its vertex's number.\n"
        "A critical set within the budget is Z and one cycle from each block."
    )
    if clique is not None:
        caption += f" This one spells out {printable(listed(reduction.source.named(clique), 8))}."
    axes.text(0, _W - 0.95, caption, ha="center", va="top", fontsize=9.5, color=INK, parse_math=False)
    return drawing


def _box(axes: Axes, x: float, y: float, text: str, colour: str) -> None:
    """Write a text in a rounded box, with a light tint of its colour."""
    tint = tuple(0.82 + 0.18 * part for part in to_rgb(colour))
    box = {"boxstyle": "round,pad=0.5", "facecolor": tint, "edgecolor": colour, "linewidth": 1.5}
    axes.text(x, y, text, ha="center", va="center", fontsize=11, color=INK, bbox=box, linespacing=1.4, zorder=3)
