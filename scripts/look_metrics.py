"""Sets up the metrics of the look for the scripts. They need the `metrics` extra."""

import torch

from texcodec.experiments import vgg_metrics
from texcodec.experiments.named_metrics import dists, ssimulacra2, wasserstein

__all__ = ["dists", "ssimulacra2", "wasserstein"]

# On a processor that has it, this is several times as fast, and moves a score by about 1% at most.
if torch.cpu._is_avx512_bf16_supported():
    vgg_metrics.convolution_type = torch.bfloat16
