import * as THREE from "three";
import { PatchedMaterial } from "./patched.js";
export type EndlessSettings = {
    /**
     * From 0 to 2^32 - 1.
     */
    seed?: number;
    /**
     * How many times the picture fits into one unit of UV or, if it is
     * triplanar, of the world.
     */
    scale?: number;
    /**
     * The strength of the large blotches, usually 1.
     */
    variation?: number;
    triplanar?: boolean;
    /**
     * In texels. It moves the plane with no loss of precision.
     */
    origin?: [number, number];
};
/**
 * @typedef {object} EndlessSettings
 * @property {number} [seed] From 0 to 2^32 - 1.
 * @property {number} [scale] How many times the picture fits into one unit of UV or, if it is
 *   triplanar, of the world.
 * @property {number} [variation] The strength of the large blotches, usually 1.
 * @property {boolean} [triplanar]
 * @property {[number, number]} [origin] In texels. It moves the plane with no loss of precision.
 */
export declare const ANISOTROPY = 8;
/** Renders the endless plane. The settings in `endless` may be changed at any time. */
export declare class EndlessMaterial extends PatchedMaterial {
    #private;
    /** @type {Required<EndlessSettings>} */
    endless: Required<EndlessSettings>;
    /** @type {THREE.Texture | null} */
    endlessTable: THREE.Texture | null;
    /** @type {{map?: THREE.Texture | null, alphaMap?: THREE.Texture | null}} Out of their slots. */
    cutOutMaps: {
        map?: THREE.Texture | null;
        alphaMap?: THREE.Texture | null;
    };
    isForWebGpu: boolean;
    /** @param {THREE.MeshStandardMaterial} source */
    copy(source: THREE.MeshStandardMaterial): this;
    /** Takes a cut-out's maps from the slots by which WebGPURenderer would cut the tile's shadow. */
    placeCutOutMaps(): this;
    variant(): string;
    /** @param {import("./patched.js").Shader} shader */
    patch(shader: import("./patched.js").Shader): void;
    /**
     * Lets a cut-out cast the shadow of its plane, from the next frame on. WebGLRenderer takes a
     * shadow's material from the object, which a material first meets here.
     * @param {THREE.WebGLRenderer} renderer @param {unknown} _scene @param {unknown} _camera
     * @param {unknown} _geometry @param {THREE.Object3D} object
     */
    onBeforeRender(renderer: THREE.WebGLRenderer, _scene: unknown, _camera: unknown, _geometry: unknown, object: THREE.Object3D): void;
}
/**
 * @param {THREE.MeshStandardMaterial} plain Its textures have their top row first.
 * @param {import("../texcodec.js").Mipmap} table @param {EndlessSettings} settings
 * @param {boolean} isForWebGpu
 */
export declare function endlessMaterialOf(plain: THREE.MeshStandardMaterial, { data, width, height }: import("../texcodec.js").Mipmap, settings: EndlessSettings, isForWebGpu: boolean): EndlessMaterial & {
    isForWebGpu: boolean;
};
