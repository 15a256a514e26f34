/**
 * Returns the nodes of one layer at a place, which is in sides of its picture with y running down.
 * `colour` is light, and `normal` the red and green of a normal map whose green points up.
 * @param {import("./three/layers.js").LayerArrays} layers @param {any} layer @param {any} place
 * @param {any} [seed] @param {any} [variation]
 * @returns {Record<"colour" | "height" | "normal" | "roughness" | "occlusion", any>}
 */
export declare function txcLayer(layers: import("./three/layers.js").LayerArrays, layer: any, place: any, seed?: any, variation?: any): Record<"colour" | "height" | "normal" | "roughness" | "occlusion", any>;
