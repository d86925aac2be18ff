"""Figs. 9, 10, 12 and 13 of Valle and Valente: four images of BSDS300, under the flat and non-flat detectors.

The paper scores each against one person's boundaries, without saying whose. We give the range over all people.
"""

from pathlib import Path

import matplotlib.pyplot as plt
from valle_tables import approaches, load_bsds300, make_parser

from skcolormorph.io import imread
from skcolormorph.metrics import pratt_fom

# Each image's reference color, and the paper's figures for it: flat, then non-flat.
IMAGES = {
    "42049": ("red", 0.7185, 0.0032),
    "124084": ("red", 0.4822, 0.5985),
    "135069": ("white", 0.6917, 0.7352),
    "138032": ("white", 0.0193, 0.0175),  # The flat figure is misprinted as 0.0.19325.
}


def main():
    parser = make_parser(__doc__, whole_set=False)
    parser.add_argument("--plot", type=Path, default=Path("valle_figures.png"), help="where to write the pictures")
    args = parser.parse_args()
    samples = {Path(path).stem: (path, truths) for path, truths in load_bsds300(args.bsds)}

    figure, axes = plt.subplots(len(IMAGES), 4, figsize=(16, 12), layout="constrained")
    for row, (name, (reference, *papers)) in zip(axes, IMAGES.items(), strict=True):
        path, truths = samples[name]
        row[0].imshow(imread(path))
        row[1].imshow(truths.sum(axis=0), cmap="gray_r")
        row[0].set_title(name)
        row[1].set_title(f"{len(truths)} people")
        detectors = approaches(path, not args.srgb, [reference])
        for ax, kind, paper in zip(row[2:], ["flat", "non-flat"], papers, strict=True):
            detector, image = detectors[f"{kind} {reference}"]
            (detected,) = detector.predict([image])
            ours = [pratt_fom(truth, detected) for truth in truths]
            ax.imshow(detected, cmap="gray_r")
            result = f"{min(ours):.3f} to {max(ours):.3f} (the paper: {paper:.3f})"
            ax.set_title(f"{kind} {reference}\n{result}")
            print(f"{name:8}{kind} {reference}: {result}")
    plt.setp(axes, xticks=[], yticks=[])
    figure.savefig(args.plot)
    print(f"\nThe pictures are in {args.plot}.")


if __name__ == "__main__":
    main()
