"""Where VGG16's weights come from. No test here downloads anything."""

import numpy as np
import pytest

from texcodec.errors import InputError
from texcodec.experiments import weights

pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def no_chosen_folder(monkeypatch):
    monkeypatch.delenv(weights.FOLDER_VARIABLE, raising=False)


@pytest.fixture
def model(tmp_path):
    """Laid out as torchvision's VGG16. The nth kernel is all n, and its bias -n."""
    tensors, place = {"head.fc.bias": np.zeros(3)}, 0
    for number in range(1, 14):
        tensors[f"features.{place}.weight"] = np.full((2, 2, 3, 3), number, np.float32)
        tensors[f"features.{place}.bias"] = np.full(2, -number, np.float32)
        place += 3 if number in (2, 4, 7, 10) else 2  # a rectifier, and after a stage its pooling
    pytest.importorskip("safetensors.numpy").save_file(tensors, tmp_path / "model.safetensors")
    return tmp_path / "model.safetensors"


@pytest.fixture
def hub(monkeypatch):
    """Holds the files that the hub has."""
    files = {}

    def download(name, file):
        if (name, file) not in files:
            raise FileNotFoundError(name)
        return str(files[name, file])

    monkeypatch.setattr(pytest.importorskip("huggingface_hub"), "hf_hub_download", download)
    return files


@pytest.mark.parametrize("source", ["hub", "folder"])
def test_the_layers_come_in_order(source, model, hub, monkeypatch):
    if source == "hub":
        hub["timm/vgg16.tv_in1k", "model.safetensors"] = model
    else:
        monkeypatch.setenv("TEXCODEC_VGG16", str(model.parent))
    found = [(kernel.mean(), bias.mean()) for kernel, bias in weights.vgg16_layers()]
    assert found == [(number, -number) for number in range(1, 14)]


def test_a_hub_out_of_reach_is_an_error_that_says_what_to_do(hub):
    with pytest.raises(InputError, match=r"vgg16\.tv_in1k: cannot download .* TEXCODEC_VGG16"):
        weights.vgg16_layers()


@pytest.mark.parametrize("damage", ["missing", "cut short", "another model"])
def test_a_chosen_folder_that_will_not_do_is_an_error(damage, model, monkeypatch):
    data = model.read_bytes()
    model.unlink()
    if damage != "missing":
        model.write_bytes(data[:99] if damage == "cut short" else data.replace(b"feat", b"stat"))
    monkeypatch.setenv("TEXCODEC_VGG16", str(model.parent))
    with pytest.raises(InputError, match=r"model\.safetensors: cannot read"):
        weights.vgg16_layers()
