/** Says why a file was refused. `code` is such as "truncated", "corrupt" or "too-new". */
export declare class TxcError extends Error {
    code: string;
    /** @param {string} code @param {string} message @param {ErrorOptions} [options] */
    constructor(code: string, message: string, options?: ErrorOptions);
}
