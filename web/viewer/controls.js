// Holds what the controls of all the pages share.

/** @param {string} id */
export const control = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));
/** @param {number} size */
export const inBytes = (size) => `${size.toLocaleString("en")} bytes`;

/** @param {string} name Of the file. @param {Error} error */
export function showError(name, error) {
  control("error").textContent = `${name}: ${error.message}`;
  control("error").hidden = false;
  control("left").style.display = "none";
}

/** @param {Blob} blob @param {string} name */
export function save(blob, name) {
  Object.assign(document.createElement("a"), {
    download: name,
    href: URL.createObjectURL(blob),
  }).click();
}

/** Returns whether the maps are better seen under a light. @param {import("../texcodec.js").MapInfo[]} maps */
export const canBeLit = ([first]) => first.name !== "" || first.role === "normal";

/** Returns the names without the words that all of them start with. @param {string[]} names */
export function withoutSharedStart(names) {
  const starts = [...names[0].matchAll(/[\W_]+(?=.)/g)].map((m) =>
    names[0].slice(0, m.index + m[0].length),
  );
  const shared = starts.findLast((start) =>
    names.every((name) => name.startsWith(start) && name !== start),
  );
  return names.map((name) => (shared && names.length > 1 ? `…${name.slice(shared.length)}` : name));
}

/** Shows a command so that lines break only between its words. @param {string} command */
export function showCommand(command) {
  if (control("command").textContent === command) return;
  const span = (/** @type {string} */ textContent) =>
    Object.assign(document.createElement("span"), { textContent });
  control("command").replaceChildren(
    ...command.split(/( )/).map((word) => (word === " " ? word : span(word))),
  );
}

/** Lets the panel be folded to its last row, as it starts out on a phone. */
export function setUpFolding() {
  const fold = (/** @type {boolean} */ isFolded) => {
    control("more").hidden = isFolded;
    control("fold").textContent = isFolded ? "More" : "Less";
    control("fold").ariaExpanded = `${!isFolded}`;
  };
  control("fold").onclick = () => fold(!control("more").hidden);
  fold(matchMedia("(max-width: 600px), (max-height: 450px)").matches);
}
