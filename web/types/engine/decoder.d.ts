import { Pool } from "../workers/pool.js";
export type Options = import("../texcodec.js").Options;
export declare class Decoder {
    #private;
    pool: Pool;
    maxSize: number;
    showsPreviews: boolean;
    hasSeenPreview: boolean;
    /** @type {import("./device.js").Device | undefined} */
    device: import("./device.js").Device | undefined;
    /**
     * Gives this decoder workers of its own, with these settings.
     * @param {import("../workers/pool.js").Settings} settings
     */
    setWorkers(settings: import("../workers/pool.js").Settings): void;
    /**
     * Returns the workers for one load, which `cancel` ends.
     * @returns {import("../workers/decoding.js").Workers}
     */
    workers(): import("../workers/decoding.js").Workers;
    cancel(): void;
    /**
     * @param {import("../workers/decoding.js").Workers} workers @param {string} name For messages.
     * @param {ArrayBuffer} file @param {Options} given @param {import("../gpu/texels.js").TexelOptions} texelOptions
     */
    decode(workers: import("../workers/decoding.js").Workers, name: string, file: ArrayBuffer, given: Options, texelOptions: import("../gpu/texels.js").TexelOptions): Promise<import("../workers/decoding.js").Decoded>;
    /**
     * Resolves to the preview in a file's head, or to null. Any fault is left for the whole file to report.
     * @param {import("../workers/decoding.js").Workers} workers @param {ArrayBuffer} head
     * @returns {Promise<ArrayBuffer | null>}
     */
    previewOf(workers: import("../workers/decoding.js").Workers, head: ArrayBuffer): Promise<ArrayBuffer | null>;
    /**
     * Has a worker do one task.
     * @param {import("../workers/decoding.js").Workers} workers @param {string} name For messages.
     * @param {object} message
     */
    run({ pool, ...how }: import("../workers/decoding.js").Workers, name: string, message: object): Promise<any>;
}
