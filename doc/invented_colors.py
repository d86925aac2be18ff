"""Draw the picture at the top of the README and the manual."""

from pathlib import Path

from skimage import data
from skimage.morphology import disk

from skcolormorph import MarginalOrdering, ReferenceOrdering, plot
from skcolormorph.morphology import dilation

badge = data.astronaut()[335:435, 120:220]
panels = {
    "original": badge,
    "dilated channel by channel": dilation(badge, disk(3), ordering=MarginalOrdering()),
    'ReferenceOrdering("blue")': dilation(badge, disk(3), ordering=ReferenceOrdering("blue")),
    'ReferenceOrdering("red")': dilation(badge, disk(3), ordering=ReferenceOrdering("red")),
}
plot.comparison(panels).figure.savefig(Path(__file__).with_suffix(".png"), dpi=80)
