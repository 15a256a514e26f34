// Makes the files of a small terrain, and the picture that its blend must give.
import fs from "node:fs";
import { made, python, readPng, ROOT } from "./helpers.js";

export const SIDE = 256;
export const LAYERS = ["wall", "sand", "leaves", "grass", "wall"].map((name) => `${name}.txc`);
// Every layer has one texel to a pixel, so the decoder's windows are the truth.
export const SCALES = [1, 2, 2, 2, 1];

/** Writes the layers and two maps of weights. Writes its normals too, and returns the blend as light, and as sRGB codes. */
export function writeTerrain() {
  python(`import warnings; warnings.simplefilter("ignore")
from PIL import Image
from scipy import ndimage
load = lambda name, side: np.asarray(Image.open(f"${ROOT}/images/{name}.png").convert("RGB"))[:side, :side]
wall, leaves = load("wall/albedo", 256), load("leaves", 128)
smooth = lambda pixels: ndimage.gaussian_filter(pixels[..., 1], 2, mode="wrap")
sources = {
    "wall": ({"albedo": wall, "normal": load("wall/normal", 256), "height": smooth(wall)}, "courses"),
    "sand": ({"albedo": load("sand", 128)}, "patches"),
    "leaves": ({"albedo": leaves, "height": smooth(leaves)}, "lattice"),
    "grass": ({"albedo": load("grass", 128)}, "layout"),
}
files = {n: texcodec.encode(m, form=form, lossless=True, effort=1) for n, (m, form) in sources.items()}
for name, data in files.items():
    open(f"{name}.txc", "wb").write(data)
bands = np.clip(1.3 - np.abs(np.linspace(0, 4, ${SIDE})[:, None] - np.arange(5)) * 1.6, 0, 1)
codes = np.uint8(np.rint(255 * np.repeat(bands[:, None], ${SIDE}, 1)))
Image.fromarray(codes[..., :4]).save("weights.png")
Image.fromarray(codes[..., 4]).save("more.png")
weights = codes / codes.sum(2, keepdims=True)
light = coded = total = tilts = 0
def tilts_of(maps):
    if "normal" in maps:
        return maps["normal"][..., :2] / 127.5 - 1
    down, across = np.gradient(maps.get("height", np.zeros((${SIDE}, ${SIDE}))) / 255 * 0.02 * 128)
    return np.dstack([-across, down])
for seed, name in enumerate([*files, "wall"]):
    maps = texcodec.decode_material(files[name], endless=True, size=${SIDE}, seed=seed)
    height, weight = maps.get("height", 127.5) / 255, weights[..., seed]
    share = (weight * 2 ** (12 * (height - 0.5) * np.minimum(2 * weight, 1)))[..., None]
    colour = maps["albedo"] / 255
    light, coded = light + share * ((colour + 0.055) / 1.055) ** 2.4, coded + share * colour
    total, tilts = total + share, tilts + share * tilts_of(maps)
normals = np.dstack([tilts / total, np.sqrt(1 - ((tilts / total) ** 2).sum(2).clip(0, 1))])
Image.fromarray(np.uint8(np.rint(127.5 + 127.5 * normals))).save("tilts.png")
for name, blend in {"light": 1.055 * (light / total) ** (1 / 2.4) - 0.055, "coded": coded / total}.items():
    Image.fromarray(np.uint8(np.rint(255 * blend))).save(f"{name}.png")`);
  return ["light", "coded"].map((name) => readPng(fs.readFileSync(made(`${name}.png`))).data);
}
