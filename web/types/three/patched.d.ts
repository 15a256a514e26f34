import * as THREE from "three";
export type Shader = THREE.WebGLProgramParametersWithUniforms;
export type AddNodes = (material: PatchedMaterial) => void;
export declare const VARYINGS = "varying vec2 txcUv; varying vec3 txcPosition;";
export declare const FRAME = "\nvec2 uvDx = dFdx(txcUv), uvDy = dFdy(txcUv);\n#ifdef STANDARD\nvec3 positionDx = dFdx(-vViewPosition) * mat3(viewMatrix), positionDy = dFdy(-vViewPosition) * mat3(viewMatrix);\n#else\nvec3 positionDx = dFdx(txcPosition), positionDy = dFdy(txcPosition);\n#endif\n#if defined(STANDARD) && !defined(FLAT_SHADED)\nvec3 facing = normalize(vNormal) * mat3(viewMatrix);\n#else\nvec3 facing = normalize(cross(positionDx, positionDy));\n#endif";
export declare const TILTED_NORMAL = "\n#ifdef DOUBLE_SIDED\ntxcTilts *= faceDirection;\n#endif\nnormal = normalize(normal + mat3(viewMatrix) * txcTilts);";
/** Takes what gives a material its nodes for WebGPURenderer. tsl.js calls this. @param {AddNodes} given */
export declare function registerNodes(given: AddNodes): void;
/** Loads tsl.js if need be. Bundlers must not follow it, since it needs a recent three.js. */
export declare function loadNodes(): Promise<void>;
/**
 * Gives a shader these uniforms, each read anew at every frame, and the varyings of its place.
 * @param {Shader} shader @param {Record<string, () => unknown>} readers
 */
export declare function addPlace(shader: Shader, readers: Record<string, () => unknown>): void;
export declare class PatchedMaterial extends THREE.MeshStandardMaterial {
    #private;
    /** @param {THREE.MeshStandardMaterialParameters} [parameters] */
    constructor(parameters?: THREE.MeshStandardMaterialParameters);
    /** Returns words that differ where the shader does. */
    variant(): string;
    /** Changes the shader. @param {Shader} shader */
    patch(shader: Shader): void;
    /** Gives the material its nodes, if they have been loaded. WebGLRenderer ignores them. */
    withNodes(): this;
    /** Serves if an add-on deletes the property. @param {Shader} shader */
    onBeforeCompile(shader: Shader): void;
}
