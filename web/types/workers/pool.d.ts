import { TxcError } from "../decoder/errors.js";
export type Job = {
    message: object;
    transfer?: Transferable[];
    signal?: AbortSignal;
    /**
     * It goes ahead of all that are not.
     */
    isUrgent?: boolean;
    /**
     * Is run in its place if workers would else stand idle.
     */
    ifLast?: () => Promise<any>;
};
export type QueuedJob = Job & {
    resolve: (value: any) => void;
    reject: (error: Error) => void;
};
export type Settings = {
    limit?: number;
    folder?: string;
    wasm?: string;
};
export declare const cancelled: () => TxcError;
export declare class Pool {
    #private;
    settings: Settings;
    /** @param {Settings} [settings] */
    constructor(settings?: Settings);
    get limit(): number;
    /** @param {Job} job @returns {Promise<any>} */
    run(job: Job): Promise<any>;
    /**
     * Starts the workers, so that they are ready by the time that a file has arrived.
     * @param {AbortSignal} signal
     */
    warmUp(signal: AbortSignal): void;
    stopIdle(): void;
}
