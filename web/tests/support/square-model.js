import fs from "node:fs";
import { made, WALL } from "./helpers.js";

/** Writes square.gltf, which has a colour map and a normal map. */
export function writeSquareModel() {
  const floats = new Float32Array([0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0, 0, 2, 2, 2, 0, 0, 2, 0]);
  const uri = `data:application/octet-stream;base64,${Buffer.from(floats.buffer).toString("base64")}`;
  const accessor = { componentType: 5126, count: 4 };
  fs.cpSync(WALL, made("maps"), { recursive: true });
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
        pbrMetallicRoughness: { baseColorTexture: { index: 0 }, metallicFactor: 0 },
      },
    ],
    textures: [{ source: 0, sampler: 0 }, { source: 1 }],
    samplers: [{ wrapS: 33648 }],
    images: [{ uri: "maps/albedo.png" }, { uri: "maps/normal.png" }],
  };
  fs.writeFileSync(made("square.gltf"), JSON.stringify(model));
}
