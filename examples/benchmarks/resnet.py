"""ResNet-50 as a descriptor, for the benchmarks to compare with."""

import sys
from importlib.util import find_spec

import numpy as np
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils import gen_batches


def load_stages():
    """The stem and the first three stages of the network, on one thread."""
    if not (find_spec("torch") and find_spec("transformers")):
        sys.exit("ResNet-50 needs two more packages: pip install torch transformers")
    import torch
    from transformers import ResNetModel

    torch.set_num_threads(1)
    network = ResNetModel.from_pretrained("microsoft/resnet-50").eval().to(memory_format=torch.channels_last)
    return [network.embedder, *network.encoder.stages[:3]]


def normalized(images):
    """A stack of 8-bit RGB images, as the network takes them."""
    import torch

    pixels = (torch.tensor(images) / 255 - torch.tensor([0.485, 0.456, 0.406])) / torch.tensor([0.229, 0.224, 0.225])
    return pixels.permute(0, 3, 1, 2)


class ResNet50(TransformerMixin, BaseEstimator):
    """The mean outputs of the stem and of the first three stages: on textures, better than the last layer's.

    Images are resized to ``side``, or left as they are if that is None. The fourth stage is not run.
    """

    def __init__(self, side=224):
        self.side = side

    def fit(self, X, y=None):
        self.stages_ = load_stages()
        return self

    def transform(self, X):
        return np.concatenate([self._describe(X[rows]) for rows in gen_batches(len(X), 4)])

    def _describe(self, images):
        import torch

        with torch.inference_mode():
            maps, means = normalized(images), []
            if self.side:
                maps = torch.nn.functional.interpolate(maps, self.side, mode="bilinear")
            for stage in self.stages_:
                maps = stage(maps)
                means.append(maps.mean(dim=(2, 3)))
            return torch.cat(means, dim=1).double().numpy()
