// Defines a MeshStandardMaterial that blends endless layers by maps of weights.
import { TERRAIN_GLSL } from "../glsl.js";
import { addPlace, FRAME, PatchedMaterial, TILTED_NORMAL, VARYINGS } from "./patched.js";
import { LAYERS_PER_MAP, MAX_LAYERS } from "./weights.js";

/**
 * @typedef {object} TerrainSettings
 * @property {number[]} scales How many times each layer's picture fits into one unit of UV or, if
 *   it is triplanar, of the world.
 * @property {number[]} seeds One for each layer, from 0 to 2^32 - 1.
 * @property {number} byHeight How far the higher of two layers wins where they meet. 0 is not at all.
 * @property {number} variation The strength of the large blotches, usually 1.
 * @property {boolean} triplanar
 */

const DECLARATIONS = `${VARYINGS}
${TERRAIN_GLSL}
uniform highp sampler2DArray txcTables, txcColours, txcDetails;
uniform sampler2D txcWeights, txcMoreWeights;
uniform vec4 txcScales[2];
uniform ivec4 txcSeeds[2];
uniform float txcByHeight, txcVariation;
uniform bool txcIsTriplanar;`;

/** @param {number} count */
const blendOf = (count) => `
TxcGround txcBlend;
{
  ${FRAME}
  vec2 spot = vec2(txcUv.x, 1.0 - txcUv.y);
  vec4 more = ${count > LAYERS_PER_MAP ? "texture2D(txcMoreWeights, spot)" : "vec4(0.0)"};
  TxcLayers layers = TxcLayers(texture2D(txcWeights, spot), more, txcScales[0], txcScales[1], txcSeeds[0], txcSeeds[1], ${count}, txcByHeight, txcVariation);
  TxcFrame frame = TxcFrame(txcPosition, positionDx, positionDy, facing, txcUv, uvDx, uvDy, txcIsTriplanar);
  txcBlend = txcGround(txcTables, txcColours, txcDetails, layers, frame);
}
vec3 txcTilts = txcBlend.tilt;`;

// What follows each of three.js's own pieces of the shader.
const ADDED = {
  map_fragment: "diffuseColor.rgb *= txcBlend.colour;",
  roughnessmap_fragment: "roughnessFactor *= txcBlend.roughness;",
  normal_fragment_maps: TILTED_NORMAL,
  aomap_fragment: "reflectedLight.indirectDiffuse *= txcBlend.occlusion;",
};

/** Returns a value for each of the most layers that there can be. @param {number[]} values @param {number} usual */
export const forAllLayers = (values, usual) =>
  Array.from({ length: MAX_LAYERS }, (_, n) => values[n] ?? usual);

/** Renders a terrain. The settings in `terrain` may be changed at any time. */
export class TerrainMaterial extends PatchedMaterial {
  /** @type {TerrainSettings} */
  terrain = { scales: [], seeds: [], byHeight: 1, variation: 1, triplanar: false };
  /** @type {import("three").Texture[]} */
  weights = [];
  /** @type {import("./layers.js").LayerArrays | null} */
  layers = null;
  layerCount = 0;

  /** @param {import("three").MeshStandardMaterial} source */
  copy(source) {
    super.copy(source);
    if (!(source instanceof TerrainMaterial)) return this;
    const { terrain, weights, layers, layerCount } = source;
    Object.assign(this, {
      terrain: structuredClone(terrain),
      weights: [...weights],
      layers,
      layerCount,
    });
    return this.withNodes();
  }

  variant() {
    return `terrain ${this.layerCount}`;
  }

  /** @param {import("./patched.js").Shader} shader */
  patch(shader) {
    addPlace(shader, {
      txcTables: () => this.layers?.tables,
      txcColours: () => this.layers?.colours,
      txcDetails: () => this.layers?.details,
      txcWeights: () => this.weights[0],
      txcMoreWeights: () => this.weights[1],
      txcScales: () => forAllLayers(this.terrain.scales, 1),
      txcSeeds: () => new Int32Array(forAllLayers(this.terrain.seeds, 0)),
      txcByHeight: () => this.terrain.byHeight,
      txcVariation: () => this.terrain.variation,
      txcIsTriplanar: () => this.terrain.triplanar,
    });
    const start = `${DECLARATIONS}\n$&${blendOf(this.layerCount)}`;
    shader.fragmentShader = Object.entries(ADDED).reduce(
      (text, [piece, added]) => text.replace(`#include <${piece}>`, `$&\n${added}`),
      shader.fragmentShader.replace("void main() {", start),
    );
  }
}
