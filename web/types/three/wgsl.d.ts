export declare const LAYER_FUNCTION = "fn txcLayerNode(tables: texture_2d_array<f32>, colours: texture_2d_array<f32>,\n  details: texture_2d_array<f32>, state: sampler, layer: i32, place: vec2f, seed: u32, variation: f32) -> mat4x4f {\n  let found = txcLayer(tables, colours, details, state, layer, place, dpdx(place), dpdy(place), seed, variation);\n  return mat4x4f(vec4f(found.colour, found.height), vec4f(found.normal, found.roughness, found.occlusion), vec4f(), vec4f());\n}";
export declare const GROUND_FUNCTION = "fn txcGroundNode(tables: texture_2d_array<f32>, colours: texture_2d_array<f32>,\n  details: texture_2d_array<f32>, state: sampler, position: vec3f, normal: vec3f, meshUv: vec2f, triplanar: i32, lowWeights: vec4f, highWeights: vec4f,\n  lowScales: vec4f, highScales: vec4f, lowSeeds: vec4i, highSeeds: vec4i, count: i32, byHeight: f32, variation: f32) -> mat4x4f {\n  let uv = vec2f(meshUv.x, 1.0 - meshUv.y);\n  let layers = TxcLayers(lowWeights, highWeights, lowScales, highScales, lowSeeds, highSeeds, count, byHeight, variation);\n  let frame = TxcFrame(position, dpdx(position), dpdy(position), normal, uv, dpdx(uv), dpdy(uv), triplanar > 0);\n  let ground = txcGround(tables, colours, details, state, layers, frame);\n  return mat4x4f(vec4f(ground.colour, 1.0), vec4f(ground.tilt, ground.roughness), vec4f(1.0), vec4f(ground.occlusion));\n}";
declare const USES: {
    map: string;
    alphaMap: string;
    aoMap: string;
    bumpMap: string;
    emissiveMap: string;
    metalnessMap: string;
    roughnessMap: string;
    normalMap: string;
};
/**
 * Returns the function for a material's own maps, and the slots that it takes.
 * @param {Partial<Record<keyof typeof USES, unknown>>} material
 */
export declare function endlessFunction(material: Partial<Record<keyof typeof USES, unknown>>): {
    text: string;
    slots: ("alphaMap" | "aoMap" | "bumpMap" | "emissiveMap" | "map" | "metalnessMap" | "normalMap" | "roughnessMap")[];
};
export {};
