// The packing of a terrain's layers, against the fixture that the Python tests read too.
import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { layerOf } from "../../gpu/layer.js";

const FIXTURE = new URL("../../../tests/engines/terrain_layers.json", import.meta.url);
const SIDE = 64;

function pictureOf({ holds, value, wave, green = null, range = null, isSpare = false }) {
  const channels = holds.length;
  const phase = (i) => (2 * Math.PI * (wave[0] * i + wave[1] * Math.floor(i / SIDE))) / SIDE;
  const pixels = (wave || range ? Uint16Array : Uint8Array).from(
    { length: channels * SIDE * SIDE },
    (_, i) => (wave ? Math.round(32767.5 + 32767.5 * Math.sin(phase(i))) : value[i % channels]),
  );
  return {
    ...{ holds, green, range, isSpare, channels, pixels, width: SIDE, height: SIDE },
    depth: 8 * pixels.BYTES_PER_ELEMENT,
    role: new Set(holds.slice(0, 3)).size > 1 ? "packed" : holds[0],
    alpha: channels === 4 ? "data" : null,
    space: holds[0] === "colour" ? "srgb" : "linear",
  };
}

for (const { name, maps, texels } of JSON.parse(fs.readFileSync(FIXTURE)).cases)
  test(`a layer is packed as the fixture says: ${name}`, () => {
    const packed = layerOf(maps.map(pictureOf), [SIDE, SIDE]).maps;
    for (const { x, y, colours, details } of texels) {
      const found = packed.flatMap((map) => [...map.pixels.slice(4 * (y * SIDE + x)).slice(0, 4)]);
      const wanted = [...colours, ...details];
      assert.ok(
        found.every((value, n) => Math.abs(value - wanted[n]) <= 1),
        `${found} for ${wanted}`,
      );
    }
  });
