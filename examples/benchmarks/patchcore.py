"""PatchCore, for the inspection benchmark to compare with.

Roth and others, "Towards total recall in industrial anomaly detection", CVPR 2022.
"""

import numpy as np
from resnet import load_stages, normalized
from scipy import ndimage


class PatchCore:
    """Stages 2 and 3 of ResNet-50 at the image's own size, and the distance to the nearest of a greedy bank."""

    def __init__(self, size=3000):
        self.size, self.stages = size, load_stages()

    def fit(self, images):
        import torch

        patches = torch.cat([self._describe(image).flatten(0, 1) for image in images])
        torch.manual_seed(0)
        # As in the paper, the greedy choice measures distances in a random projection.
        projected = patches @ torch.randn(patches.shape[1], 128)
        norms, chosen = projected.square().sum(dim=1), [0]
        distances = torch.full((len(patches),), torch.inf)
        for _ in range(min(self.size, len(patches)) - 1):
            distances = torch.minimum(distances, norms - 2 * (projected @ projected[chosen[-1]]) + norms[chosen[-1]])
            chosen.append(int(distances.argmax()))
        self.bank = patches[chosen]
        return self

    def transform(self, images):
        return [self._heat(image) for image in images]

    def _heat(self, image):
        import torch

        patches = self._describe(image)
        distances = torch.cdist(patches.flatten(0, 1), self.bank).amin(dim=1).reshape(1, 1, *patches.shape[:2])
        heat = torch.nn.functional.interpolate(distances, image.shape[:2], mode="bilinear")
        return ndimage.gaussian_filter(heat[0, 0].numpy(), 4)

    def _describe(self, image):
        """A vector for each 8×8 pixels, on the last axis."""
        import torch
        from torch.nn.functional import avg_pool2d, interpolate

        with torch.inference_mode():
            stem, first, second, third = self.stages
            fine = second(first(stem(normalized(np.broadcast_to(np.atleast_3d(image), (1, *image.shape[:2], 3))))))
            fine, coarse = (avg_pool2d(maps, 3, 1, 1) for maps in (fine, third(fine)))
            coarse = interpolate(coarse, fine.shape[2:], mode="bilinear")
            return torch.cat([fine, coarse], dim=1)[0].permute(1, 2, 0)
