// Mesh tools go first, and texcodec after them.
import { NodeIO } from "@gltf-transform/core";
import { ALL_EXTENSIONS } from "@gltf-transform/extensions";
import { meshopt } from "@gltf-transform/functions";
import { MeshoptEncoder } from "meshoptimizer";
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { made, run, texcodec, WEB } from "../support/helpers.js";
import { writeSquareModel } from "../support/square-model.js";

writeSquareModel();
// One triangle reads an eighth of the base colour.
const tree = JSON.parse(fs.readFileSync(made("square.gltf"), "utf8"));
tree.meshes[0].primitives[0].mode = 4;
for (const accessor of tree.accessors) accessor.count = 3;
tree.materials[0].pbrMetallicRoughness.baseColorTexture.extensions = {
  KHR_texture_transform: { scale: [0.25, 0.25] },
};
tree.extensionsUsed = ["KHR_texture_transform"];
fs.writeFileSync(made("triangle.gltf"), JSON.stringify(tree));

const TOOLS = {
  gltfpack: () =>
    run(
      "node",
      path.join(WEB, "node_modules/gltfpack/cli.js"),
      "-i",
      "triangle.gltf",
      "-o",
      "packed.glb",
      "-cc",
    ),
  "glTF-Transform": async () => {
    await MeshoptEncoder.ready;
    const io = new NodeIO().registerExtensions(ALL_EXTENSIONS);
    io.registerDependencies({ "meshopt.encoder": MeshoptEncoder });
    const model = await io.read(made("triangle.gltf"));
    await io.write(made("packed.glb"), await model.transform(meshopt({ encoder: MeshoptEncoder })));
  },
};

for (const [name, pack] of Object.entries(TOOLS))
  test(`a mesh from ${name} is read, and stays compressed`, async () => {
    await pack();
    const words = ["packed.glb", "-o", "small.glb", "--resize", "64", "--json", "-j1"];
    const [{ table }] = JSON.parse(texcodec("gltf", ...words)).files;
    const colour = table.find(({ slots }) => slots.includes("baseColor"));
    assert.ok(colour.is_coded && Math.abs(colour.covered - 1 / 8) < 0.02, `${colour.covered}`);
    assert.ok(fs.readFileSync(made("small.glb")).includes("_meshopt_compression"));
  });
