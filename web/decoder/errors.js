// Defines the one kind of error that the package rejects with.

/** Says why a file was refused. `code` is such as "truncated", "corrupt" or "too-new". */
export class TxcError extends Error {
  /** @param {string} code @param {string} message @param {ErrorOptions} [options] */
  constructor(code, message, options) {
    super(message, options);
    this.name = "TxcError";
    this.code = code;
  }
}
