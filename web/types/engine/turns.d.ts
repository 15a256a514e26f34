export type Download = {
    signal: AbortSignal;
    expectsPreview: () => boolean;
    /**
     * Asks for the start of the file alone, while the rest must wait.
     */
    hurryHead: () => void;
};
/** Starts the downloads that need wait no longer, and hurries the previews of the others. */
export declare function review(): void;
/**
 * Runs `fetchAll` when the download's turn has come.
 * @template T
 * @param {Download} download @param {() => Promise<T>} fetchAll
 */
export declare function inTurn<T>(download: Download, fetchAll: () => Promise<T>): Promise<T>;
