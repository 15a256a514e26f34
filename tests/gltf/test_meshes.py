"""Every way to store a mesh gives the same texels, as found by reading it at many points."""

from pathlib import Path

import numpy as np
import pytest
from scipy import ndimage
from support.meshes import SQUARE, TWO_TRIANGLES, Builder
from support.samples import material

from texcodec.gltf.document import read_model
from texcodec.gltf.options import ModelOptions
from texcodec.gltf.survey import survey_of

pytestmark = pytest.mark.usefixtures("cli")
SIDE = 64
PIXELS = material(SIDE)["albedo"]
ISLAND = np.float32([[0.1, 0.2], [0.4, 0.1], [0.2, 0.5], [0.45, 0.55]])
CLAMP, MIRROR = 33071, 33648


def surveyed(builder):
    return survey_of(read_model(Path(builder.write())), ModelOptions.among({}), 1)


def assert_covers(builder, uvs, wrap=lambda uv: uv % 1):
    """Check that all texels that are read are covered, and none that is far from them."""
    shares = np.random.default_rng(0).dirichlet([0.5] * 3, 40000)
    points = np.concatenate([shares @ uvs[each] for each in TWO_TRIANGLES.reshape(2, 3)])
    read = np.zeros((SIDE, SIDE), bool)
    for offset in SQUARE - 0.5:
        columns, rows = np.minimum(wrap(points + offset / SIDE) * SIDE, SIDE - 1).astype(int).T
        read[rows, columns] = True
    survey = surveyed(builder)
    covered = survey.images[0].visibility.covered
    assert not survey.doubts
    assert covered[read].all()
    assert not covered[~ndimage.maximum_filter(read, 7, mode="wrap")].any()


def island(uvs=ISLAND, **sampler):
    builder = Builder()
    reference = builder.texture(PIXELS, **sampler)
    return builder, builder.square(builder.material(reference), uvs), reference


@pytest.mark.parametrize(
    ("mode", "order"), [(4, TWO_TRIANGLES), (5, [0, 2, 1, 3]), (6, [1, 0, 2, 3]), (5, None)]
)
def test_lists_strips_and_fans(mode, order):
    builder, primitive, _ = island()
    primitive["mode"] = mode
    del primitive["indices"]
    if order is not None:
        primitive["indices"] = builder.accessor(np.uint8(order))
    assert_covers(builder, ISLAND)


def test_quantised_interleaved_and_sparse_uvs():
    builder, primitive, _ = island()
    whole = np.rint(ISLAND * 65535).astype(np.uint16)
    mixed = np.c_[np.full((4, 2), 7, np.uint16), whole]
    mixed[3, 2:] = 65535
    sparse = {
        "count": 1,
        "indices": {"bufferView": builder.view(b"\3"), "componentType": 5121},
        "values": {"bufferView": builder.view(whole[3].tobytes())},
    }
    view = builder.view(mixed.tobytes(), byteStride=8)
    primitive["attributes"]["TEXCOORD_0"] = builder.accessor(
        whole, bufferView=view, byteOffset=4, normalized=True, sparse=sparse
    )
    assert_covers(builder, ISLAND)


@pytest.mark.parametrize(
    ("mode", "wrap"),
    [
        (10497, lambda uv: uv % 1),
        (CLAMP, lambda uv: uv.clip(0, 1)),
        (MIRROR, lambda uv: 1 - abs(uv % 2 - 1)),
    ],
)
def test_wrapping(mode, wrap):
    uvs = ISLAND + np.float32([0.8, -1.3])
    assert_covers(island(uvs, wrapS=mode, wrapT=mode)[0], uvs, wrap)


def test_a_transform_of_a_second_set():
    builder, primitive, reference = island(SQUARE)
    primitive["attributes"]["TEXCOORD_1"] = builder.accessor(ISLAND)
    transform = {"texCoord": 1, "offset": [0.3, 0.9], "rotation": np.pi / 2, "scale": [1, 0.5]}
    reference["extensions"] = {"KHR_texture_transform": transform}
    assert_covers(builder, np.c_[0.3 + ISLAND[:, 1] / 2, 0.9 - ISLAND[:, 0]])


def test_a_variant_reads_its_own_material():
    builder, primitive, _ = island()
    mappings = [{"material": primitive["material"], "variants": [0]}]
    primitive["extensions"] = {"KHR_materials_variants": {"mappings": mappings}}
    primitive["material"] = builder.material()
    assert_covers(builder, ISLAND)


def test_draco():
    draco = pytest.importorskip("DracoPy")
    builder, primitive, _ = island()
    faces, corners = TWO_TRIANGLES.reshape(2, 3), np.c_[SQUARE, np.zeros(4)]
    data = draco.encode(corners, faces, tex_coord=ISLAND.astype(float))
    ids = {each["attribute_type"]: each["unique_id"] for each in draco.decode(data).attributes}
    own = {
        "bufferView": builder.view(data),
        "attributes": {"POSITION": ids[0], "TEXCOORD_0": ids[3]},
    }
    primitive["extensions"] = {"KHR_draco_mesh_compression": own}
    for accessor in builder.tree["accessors"]:
        del accessor["bufferView"]
    assert_covers(builder, ISLAND)


def test_instances_add_to_the_weight():
    builder, _, _ = island()
    places = builder.accessor(np.zeros((5, 3), np.float32))
    many = {"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": places}}}
    builder.square(builder.material(builder.texture(PIXELS[::-1])), ISLAND, extensions=many)
    one, five = (each.visibility.points.weights.sum() for each in surveyed(builder).images.values())
    assert five / one == pytest.approx(5, rel=0.1)


def test_what_cannot_be_read_counts_as_wholly_visible():
    builder, primitive, _ = island()
    builder.tree["accessors"][primitive["indices"]]["count"] = 1000
    survey = surveyed(builder)
    assert survey.images[0].visibility.covered is None
    assert survey.doubts == {0: "its mesh cannot be read"}
