import fs from "node:fs";
import { made, python, WALL } from "./helpers.js";

/** Writes square.gltf, which has a map in each slot of glTF's own material. */
export function writeSquareModel() {
  const floats = new Float32Array([0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0, 0, 2, 2, 2, 0, 0, 2, 0]);
  const uri = `data:application/octet-stream;base64,${Buffer.from(floats.buffer).toString("base64")}`;
  const accessor = { componentType: 5126, count: 4 };
  fs.cpSync(WALL, made("maps"), { recursive: true });
  python(`from PIL import Image
y, x = np.indices((128, 128))
grain = np.asarray(Image.open("maps/albedo.png"))[:128, :128]
Image.fromarray(np.uint8(np.dstack([255 - x, 120 + y, x]) * 0.9 + grain * 0.1)).save("maps/packed.png")
Image.fromarray(grain.swapaxes(0, 1)).save("maps/glow.png")`);
  const model = {
    asset: { version: "2.0" },
    scenes: [{ nodes: [0] }],
    scene: 0,
    nodes: [{ mesh: 0 }],
    meshes: [
      { primitives: [{ attributes: { POSITION: 0, TEXCOORD_0: 1 }, mode: 5, material: 0 }] },
    ],
    accessors: [
      { ...accessor, bufferView: 0, type: "VEC3", min: [0, 0, 0], max: [1, 1, 0] },
      { ...accessor, bufferView: 1, type: "VEC2" },
    ],
    bufferViews: [
      { buffer: 0, byteLength: 48 },
      { buffer: 0, byteOffset: 48, byteLength: 32 },
    ],
    buffers: [{ uri, byteLength: 80 }],
    materials: [
      {
        normalTexture: { index: 1 },
        occlusionTexture: { index: 2 },
        emissiveTexture: { index: 3 },
        emissiveFactor: [0.2, 0.2, 0.2],
        pbrMetallicRoughness: {
          baseColorTexture: { index: 0 },
          metallicRoughnessTexture: { index: 2 },
        },
      },
    ],
    textures: [{ source: 0, sampler: 0 }, { source: 1 }, { source: 2 }, { source: 3 }],
    samplers: [{ wrapS: 33648 }],
    images: ["albedo", "normal", "packed", "glow"].map((name) => ({ uri: `maps/${name}.png` })),
  };
  fs.writeFileSync(made("square.gltf"), JSON.stringify(model));
}
