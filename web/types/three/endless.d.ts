import * as THREE from "three";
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
/** Renders the endless plane. The settings in `endless` may be changed at any time. */
export declare class EndlessMaterial extends THREE.MeshStandardMaterial {
    #private;
    /** @type {Required<EndlessSettings>} */
    endless: Required<EndlessSettings>;
    /** @type {THREE.Texture | null} */
    endlessTable: THREE.Texture | null;
    /** @param {THREE.MeshStandardMaterial} source */
    copy(source: THREE.MeshStandardMaterial): this;
    /** @param {THREE.MeshStandardMaterialParameters} [parameters] */
    constructor(parameters?: THREE.MeshStandardMaterialParameters);
    /** Serves if an add-on deletes the property. @param {THREE.WebGLProgramParametersWithUniforms} shader */
    onBeforeCompile(shader: THREE.WebGLProgramParametersWithUniforms): void;
}
/**
 * @param {THREE.MeshStandardMaterial} plain Its textures have their top row first.
 * @param {import("../texcodec.js").Mipmap} table @param {EndlessSettings} settings
 */
export declare function endlessMaterialOf(plain: THREE.MeshStandardMaterial, { data, width, height }: import("../texcodec.js").Mipmap, settings: EndlessSettings): EndlessMaterial;
