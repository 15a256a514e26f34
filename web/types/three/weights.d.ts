import * as THREE from "three";
export declare const MAX_LAYERS = 8;
export declare const LAYERS_PER_MAP = 4;
/** Throws unless there is a channel for each layer. @param {THREE.Texture[]} weights @param {number} count */
export declare function checkWeights(weights: THREE.Texture[], count: number): void;
