"""Draw the picture at the top of the README and the manual."""

from pathlib import Path

from skimage import data
from skimage.morphology import disk

from skcolormorph import MarginalOrdering, plot
from skcolormorph.morphology import dilation, erosion

photo = data.rocket()[335:420, 280:365]
panels = {"original": photo}
for operator in (dilation, erosion):
    panels[f"{operator.__name__}, channel by channel"] = operator(photo, disk(3), ordering=MarginalOrdering())
    panels[f"{operator.__name__}, skcolormorph"] = operator(photo, disk(3))
figure = plot.comparison(panels, columns=5).figure
figure.set_size_inches(figure.get_size_inches() * 0.7)
figure.savefig(Path(__file__).with_suffix(".png"), dpi=110)
