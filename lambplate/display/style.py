"""One plot style for the whole book, in Okabe and Ito's colour-blind-safe palette."""

import matplotlib.style
from cycler import cycler

BLUE = "#0072B2"
RED = "#D55E00"
GREEN = "#009E73"
ORANGE = "#E69F00"
PURPLE = "#CC79A7"
SKY = "#56B4E9"
YELLOW = "#F0E442"
BLACK = "#222222"
GREY = "#808080"

DIVERGING = "RdBu_r"  # blue below zero, white at zero, red above
SEQUENTIAL = "viridis"


def use_style() -> None:
    """Give all later Matplotlib figures the book's size, colours and type."""
    matplotlib.style.use(
        {
            "figure.figsize": (7.0, 3.6),
            "figure.facecolor": "white",
            "figure.constrained_layout.use": True,
            "figure.constrained_layout.h_pad": 0.07,
            "figure.constrained_layout.w_pad": 0.07,
            "font.size": 10.5,
            "text.color": BLACK,
            "axes.prop_cycle": cycler(color=[BLUE, RED, GREEN, ORANGE, PURPLE, SKY]),
            "axes.edgecolor": "#555555",
            "axes.labelcolor": BLACK,
            "axes.spines.top": False,
            "axes.spines.right": False,
            "axes.titlesize": "medium",
            "axes.titlelocation": "left",
            "axes.axisbelow": True,
            "grid.color": "#E4E4E4",
            "xtick.color": "#555555",
            "ytick.color": "#555555",
            "xtick.labelsize": 9.5,
            "ytick.labelsize": 9.5,
            "lines.linewidth": 1.7,
            "lines.markersize": 4.5,
            "legend.frameon": False,
            "legend.fontsize": 9.5,
            "image.cmap": SEQUENTIAL,
        }
    )
