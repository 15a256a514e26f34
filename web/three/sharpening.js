// Puts the texels of a whole file into what was built from its preview.

/** @typedef {import("three").Texture} Texture */

/** Gives a texture the texels of another. What its user has set stays. @param {any} texture @param {any} ready */
export function takeTexels(texture, ready) {
  // The GPU may hold a texture of another size, or a cube that was made of one.
  texture.dispose();
  const { format, type, source, mipmaps, isDataTexture, isCompressedTexture } = ready;
  Object.assign(texture, { format, type, source, mipmaps, isDataTexture, isCompressedTexture });
  texture.generateMipmaps = ready.generateMipmaps;
  texture.needsUpdate = true;
}

/** Returns the textures of a material or of layers, in a fixed order. @param {any} built @returns {Texture[]} */
const texturesOf = (built) =>
  [built, built.cutOutMaps, built.userData?.maps]
    .flatMap((each) => Object.values(each ?? {}))
    .filter((each) => each?.isTexture);

/**
 * Resolves to whichever is built first. If that is from the preview, it gets the whole file's texels
 * later, and the promise `sharpened` of the result says when.
 * @template {object} T
 * @param {Promise<T | null>} early @param {Promise<T>} whole
 * @returns {Promise<T>}
 */
export async function firstOf(early, whole) {
  const preview = await Promise.race([
    early.then(
      (built) => built ?? whole,
      () => whole,
    ),
    whole,
  ]);
  const textures = texturesOf(preview);
  const wrapping = textures.map(({ wrapS, wrapT }) => `${[wrapS, wrapT]}`);
  const sharpened = whole.then((built) => {
    if (built !== preview)
      texturesOf(built).forEach((ready, n) => {
        const { wrapS, wrapT } = textures[n];
        if (`${[wrapS, wrapT]}` === wrapping[n])
          Object.assign(textures[n], { wrapS: ready.wrapS, wrapT: ready.wrapT });
        takeTexels(textures[n], ready);
        // Blocks are made again when flipY changes, so a change that came too early is repeated.
        if (textures[n].flipY !== ready.flipY)
          for (const flipY of [ready.flipY, !ready.flipY]) textures[n].flipY = flipY;
      });
  });
  sharpened.catch((error) => error.code === "cancelled" || console.error(error));
  return Object.defineProperty(preview, "sharpened", { value: sharpened });
}
