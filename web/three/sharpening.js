// Puts the texels of a whole file into what was built from its preview.

/** Gives a texture the texels of another. What its user has set stays. @param {any} texture @param {any} ready */
export function takeTexels(texture, ready) {
  // The GPU may hold a texture of another size, or a cube that was made of one.
  texture.dispose();
  const { format, type, source, mipmaps, isDataTexture, isCompressedTexture } = ready;
  Object.assign(texture, { format, type, source, mipmaps, isDataTexture, isCompressedTexture });
  texture.generateMipmaps = ready.generateMipmaps;
  texture.unpackAlignment = ready.unpackAlignment;
  Object.setPrototypeOf(texture, Object.getPrototypeOf(ready));
  texture.needsUpdate = true;
}

// A blurred preview can mislead about these settings of a material.
const BLENDING = ["transparent", "alphaTest"];
// And about these of a texture.
const WRAPPING = ["wrapS", "wrapT"];

/** Returns the textures of a material or of layers, by their slots. @param {any} built */
function texturesOf(built) {
  const all = Object.entries({ ...built, ...built.cutOutMaps, ...built.userData?.maps });
  return new Map(all.filter(([, each]) => each?.isTexture));
}

/**
 * Returns a function that gives an object these settings of another, unless its user has changed them.
 * @param {any} object @param {string[]} keys
 */
function follower(object, keys) {
  const first = keys.map((key) => object[key]);
  return (/** @type {any} */ other) => {
    if (keys.every((key, n) => object[key] === first[n]))
      for (const key of keys) object[key] = other[key];
  };
}

/** Returns a function that makes what was built from a preview like the whole. @param {any} preview */
function sharpener(preview) {
  const textures = texturesOf(preview);
  const followers = new Map([...textures.values()].map((each) => [each, follower(each, WRAPPING)]));
  const followBlending = follower(preview, BLENDING);
  return (/** @type {any} */ whole) => {
    for (const [slot, ready] of texturesOf(whole)) {
      const texture = textures.get(slot);
      followers.get(texture)?.(ready);
      takeTexels(texture, ready);
      // Blocks are made again when flipY changes, so a change that came too early is repeated.
      if (texture.flipY !== ready.flipY)
        for (const flipY of [ready.flipY, !ready.flipY]) texture.flipY = flipY;
    }
    if (!preview.isMaterial) return;
    followBlending(whole);
    preview.placeCutOutMaps?.();
    preview.needsUpdate = true;
  };
}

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
  const sharpen = sharpener(preview);
  const sharpened = whole.then((built) => void (built === preview || sharpen(built)));
  sharpened.catch((error) => error.code === "cancelled" || console.error(error));
  return Object.defineProperty(preview, "sharpened", { value: sharpened });
}
