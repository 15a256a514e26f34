// Lets the endless materials work under WebGPURenderer, and gives a terrain's layer as a TSL node.
import { TSL, Vector2, Vector4 } from "three/webgpu";
import { ENDLESS_WGSL, TERRAIN_WGSL } from "./glsl.js";
import { EndlessMaterial } from "./three/endless.js";
import { registerNodes } from "./three/patched.js";
import { forAllLayers, TerrainMaterial } from "./three/terrain.js";
import { endlessFunction, GROUND_FUNCTION, LAYER_FUNCTION } from "./three/wgsl.js";
import { LAYERS_PER_MAP } from "./three/weights.js";

// TSL's own declarations cannot follow functions that are written in WGSL.
const tsl = /** @type {any} */ (TSL);
const [endlessCode, terrainCode] = [ENDLESS_WGSL, TERRAIN_WGSL].map((text) => tsl.wgsl(text));
// Before r178, the mesh's own normal had the shorter name.
const meshNormal = tsl.normalWorldGeometry ?? tsl.normalWorld;
const layerNode = tsl.wgslFn(LAYER_FUNCTION, [terrainCode]);
const groundNode = tsl.wgslFn(GROUND_FUNCTION, [terrainCode]);

/**
 * Returns the nodes of one layer at a place, which is in sides of its picture with y running down.
 * `colour` is light, and `normal` the red and green of a normal map whose green points up.
 * @param {import("./three/layers.js").LayerArrays} layers @param {any} layer @param {any} place
 * @param {any} [seed] @param {any} [variation]
 * @returns {Record<"colour" | "height" | "normal" | "roughness" | "occlusion", any>}
 */
export function txcLayer(layers, layer, place, seed = 0, variation = 1) {
  const found = layerNode({
    ...arraysOf(layers),
    ...{ layer: tsl.int(layer), place, seed: tsl.uint(seed), variation: tsl.float(variation) },
  });
  const [base, detail] = [found.element(0), found.element(1)];
  return {
    colour: base.rgb,
    height: base.a,
    normal: detail.rg,
    roughness: detail.b,
    occlusion: detail.a,
  };
}

/** @param {import("./three/layers.js").LayerArrays} layers */
function arraysOf({ tables, colours, details }) {
  const { texture, sampler } = tsl;
  return {
    tables: texture(tables),
    colours: texture(colours),
    details: texture(details),
    state: sampler(colours),
  };
}

/** Returns a uniform that is read anew at every frame. @param {string} type @param {() => unknown} read */
const live = (type, read) => tsl.uniform(read(), type).onRenderUpdate(read);

/** @param {() => boolean} isTriplanar */
const frameOf = (isTriplanar) => ({
  position: tsl.positionWorld,
  normal: meshNormal,
  meshUv: tsl.uv(),
  triplanar: live("int", () => Number(isTriplanar())),
});

/**
 * Sets a material's nodes. The call gives four columns: colour and opacity, tilt and roughness,
 * emission and metalness, and occlusion. It is made once, where the colour is worked out.
 * @param {any} material @param {() => any} call
 */
function setNodes(material, call) {
  const found = tsl.property("mat4", "txcFound");
  const own = (/** @type {string} */ name, type = "float") => tsl.reference(name, type, material);
  const [base, tilt, glow, shade] = [0, 1, 2, 3].map((column) => found.element(column));
  material.colorNode = tsl.Fn(() => {
    found.assign(call());
    return tsl.vec4(base.rgb.mul(own("color", "color")), base.a);
  })();
  const tilted = meshNormal.add(tilt.xyz);
  material.normalNode = tsl.cameraViewMatrix
    .mul(tsl.vec4(tilted, 0))
    .xyz.normalize()
    .mul(tsl.faceDirection);
  material.opacityNode = own("opacity");
  material.roughnessNode = tilt.w.mul(own("roughness"));
  material.emissiveNode = glow.rgb.mul(own("emissive", "color")).mul(own("emissiveIntensity"));
  material.metalnessNode = glow.a.mul(own("metalness"));
  material.aoNode = shade.x;
}

/** @param {EndlessMaterial} material */
function addEndlessNodes(material) {
  /** @type {Record<string, any>} */
  const textures = { ...material, ...material.cutOutMaps };
  const { text, slots } = endlessFunction(textures);
  const maps = slots.map((slot) => [slot, tsl.texture(textures[slot])]);
  const [origin, settings] = [new Vector2(), () => material.endless];
  const given = {
    ...Object.fromEntries(maps),
    ...frameOf(() => settings().triplanar),
    table: tsl.texture(material.endlessTable),
    state: tsl.sampler(maps[0][1]),
    origin: live("ivec2", () => origin.fromArray(settings().origin)),
    seed: live("uint", () => settings().seed),
    scale: live("float", () => settings().scale),
    variation: live("float", () => settings().variation),
    normalScale: live("vec2", () => material.normalScale),
    bumpScale: live("float", () => material.bumpScale),
  };
  const node = tsl.wgslFn(text, [endlessCode]);
  setNodes(material, () => node(given));
}

/** @param {TerrainMaterial} material */
function addTerrainNodes(material) {
  /** @param {string} type @param {"scales" | "seeds"} key @param {number} first */
  function four(type, key, first) {
    const [vector, usual] = [new Vector4(), Number(key === "scales")];
    return live(type, () => vector.fromArray(forAllLayers(material.terrain[key], usual), first));
  }
  /** @param {number} number */
  function weights(number) {
    if (!material.weights[number]) return tsl.vec4(0);
    return tsl.texture(material.weights[number], tsl.uv());
  }
  const given = {
    ...arraysOf(/** @type {import("./three/layers.js").LayerArrays} */ (material.layers)),
    ...frameOf(() => material.terrain.triplanar),
    ...{ lowWeights: weights(0), highWeights: weights(1), count: tsl.int(material.layerCount) },
    ...{ lowScales: four("vec4", "scales", 0), highScales: four("vec4", "scales", LAYERS_PER_MAP) },
    ...{ lowSeeds: four("ivec4", "seeds", 0), highSeeds: four("ivec4", "seeds", LAYERS_PER_MAP) },
    byHeight: live("float", () => material.terrain.byHeight),
    variation: live("float", () => material.terrain.variation),
  };
  setNodes(material, () => groundNode(given));
}

registerNodes((material) => {
  if (material instanceof EndlessMaterial) addEndlessNodes(material);
  if (material instanceof TerrainMaterial) addTerrainNodes(material);
});
