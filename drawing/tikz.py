"""A figure as TikZ: a matplotlib renderer that writes one plain command for each path and each text."""

import re
from typing import Any

from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.path import Path

from fcrit.formats.records.tables import latex_text


class _Renderer(RendererBase):
    """Its unit is the point, so the figure must have 72 dots to the inch."""

    def __init__(self, figure: Figure) -> None:
        super().__init__()
        self.commands: list[str] = []
        self._size = tuple(figure.get_size_inches() * 72)

    def flipy(self) -> bool:
        return False

    def get_canvas_width_height(self) -> Any:
        return self._size

    def draw_path(self, gc: Any, path: Any, transform: Any, rgbFace: Any = None) -> None:
        options = []
        if rgbFace is not None and (*rgbFace, 1)[3]:
            options += _paint("fill", rgbFace)
        if gc.get_linewidth() and gc.get_rgb()[3]:
            options += [*_paint("draw", gc.get_rgb()), f"line width={gc.get_linewidth():.2f}pt"]
            if gc.get_dashes()[1] is not None:
                options.append("dashed")
        if options and (steps := _steps(path, transform)):
            self.commands.append(f"\\path[{', '.join(options)}] {steps};")

    def draw_text(
        self, gc: Any, x: float, y: float, s: str, prop: Any, angle: float, ismath: Any = False, mtext: Any = None
    ) -> None:
        # TeX's letters have other widths, so text hangs from its middle or its end where the figure aligns it so.
        width = self.get_text_width_height_descent(s, prop, ismath)[0]
        share, anchor = {"left": (0, "base west"), "right": (1, "base east")}.get(
            mtext and mtext.get_ha(), (0.5, "base")
        )
        x, y = (x, y + width / 2) if angle else (x + share * width, y)
        text = "".join(part if ismath and part[:1] == "$" else latex_text(part) for part in re.split(r"(\$.*?\$)", s))
        options = [
            *_paint("text", gc.get_rgb()),
            f"anchor={'base' if angle else anchor}",
            *([f"rotate={angle:g}"] if angle else []),
        ]
        self.commands.append(
            f"\\node[{', '.join(options)}, scale={prop.get_size_in_points() / 10:.2f}] at ({x:.1f},{y:.1f}) {{{text}}};"
        )


def tikz(figure: Figure) -> str:
    figure.set_dpi(72)
    figure.patch.set_visible(False)
    FigureCanvasAgg(figure)
    figure.draw(renderer := _Renderer(figure))
    style = r"x=1bp, y=1bp, inner sep=0, font=\fontsize{10}{12}\sffamily"
    opening = "% Needs \\usepackage{tikz}.", f"\\begin{{tikzpicture}}[{style}]"
    return "\n".join([*opening, *renderer.commands, "\\end{tikzpicture}", ""])


def _paint(key: str, colour: Any) -> list[str]:
    red, green, blue, alpha = (*colour, 1)[:4]
    rgb = f"{key}={{rgb,255:red,{255 * red:.0f};green,{255 * green:.0f};blue,{255 * blue:.0f}}}"
    return [rgb, f"{key} opacity={alpha:.2f}"] if alpha < 1 else [rgb]


def _steps(path: Any, transform: Any) -> str:
    steps = []
    last = None
    for numbers, code in path.iter_segments(transform, simplify=False):
        points = numbers.reshape(-1, 2)
        if code == Path.CURVE3:
            points = [(last + 2 * points[0]) / 3, (points[1] + 2 * points[0]) / 3, points[1]]
        form = {Path.MOVETO: "{}", Path.LINETO: "-- {}", Path.CLOSEPOLY: "-- cycle"}.get(
            code, ".. controls {} and {} .. {}"
        )
        steps.append(form.format(*(f"({x:.1f},{y:.1f})" for x, y in points)))
        last = points[-1]
    return " ".join(steps)
