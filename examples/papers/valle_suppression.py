"""Which non-maximum suppression comes closest to Table 2 of Valle and Valente, who do not describe theirs?

The candidates differ in how they find the direction across a ridge, and in which two neighbors they compare
a pixel with. The last two rows leave out the thinning, and suppress the complement as the paper prints it.
BoundaryDetector uses "tensor 0.7, radius 1.5".
"""

import numpy as np
from scipy import ndimage
from skimage.morphology import skeletonize
from valle_tables import TABLE_2, approaches, make_parser, score_bsds300

from skcolormorph.metrics import pratt_fom

APPROACHES = [name for name in TABLE_2 if name != "Witte"]  # The paper gives Witte the lexicographic figure.
TIE = 1e-6


def tensor_direction(strength, sigma):
    dy, dx = np.gradient(strength)
    return np.arctan2(*(ndimage.gaussian_filter(part, sigma) for part in (2 * dx * dy, dx * dx - dy * dy))) / 2


def hessian_direction(strength, sigma):
    dy, dx = np.gradient(ndimage.gaussian_filter(strength, sigma))
    return np.arctan2(-2 * np.gradient(dx, axis=0), np.gradient(dy, axis=0) - np.gradient(dx, axis=1)) / 2


def crests(strength, direction, radius):
    """The pixels not below the two points at that radius; None takes the nearest pair of the 8 neighbors."""
    mask = strength > TIE
    angle = direction[mask] if radius else np.rint(direction[mask] * 4 / np.pi) * np.pi / 4
    step = np.array([np.sin(angle), np.cos(angle)])
    step, here = radius * step if radius else np.rint(step), np.nonzero(mask)
    rivals = [ndimage.map_coordinates(strength, here + side * step, order=1, mode="nearest") for side in (1, -1)]
    mask[here] = strength[here] + TIE >= np.maximum(*rivals)
    return mask


def candidates(strength):
    """Each suppression's name, and the strengths that it leaves."""
    fine = tensor_direction(strength, 0.7)
    directions = {
        "tensor 0.7": fine,
        "tensor 2": tensor_direction(strength, 2),
        "Hessian 1.5": hessian_direction(strength, 1.5),
    }
    for name, direction in directions.items():
        for radius in (None, 1, 1.5):
            neighbors = f"radius {radius}" if radius else "8 neighbors"
            yield f"{name}, {neighbors}", strength * skeletonize(crests(strength, direction, radius))
    yield "the first, not thinned", strength * crests(strength, fine, None)
    yield "the first, on 1 - gradient", (1 - strength) * skeletonize(crests(1 - strength, fine, None))


def score_image(path, truths, linear):
    figures, detectors = {}, approaches(path, linear, references=["white"])
    for approach in APPROACHES:
        detector, image = detectors[approach]
        for name, kept in candidates(detector.transform([image])[0].astype(np.float32)):
            curves, _ = ndimage.label(kept > detector.low_threshold, np.ones((3, 3)))
            detected = np.isin(curves, curves[kept > detector.high_threshold])
            figures[name, approach] = [pratt_fom(truth, detected) for truth in truths]
    return figures


def main():
    figures = score_bsds300(score_image, make_parser(__doc__).parse_args())
    paper = np.array([TABLE_2[approach] for approach in APPROACHES])
    rows = {"the paper": paper}
    rows |= {name: [np.concatenate(figures[name, approach]).mean() for approach in APPROACHES] for name, _ in figures}
    print(f"{'':28}" + "".join(f"{title:>16}" for title in [*APPROACHES, "rms difference"]))
    for name, means in rows.items():
        print(f"{name:28}" + "".join(f"{x:16.3f}" for x in [*means, np.sqrt(np.mean((means - paper) ** 2))]))


if __name__ == "__main__":
    main()
