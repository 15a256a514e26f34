// Turns a decoded material into a MeshStandardMaterial.
import * as THREE from "three";
import { asOrdinary } from "./ordinary.js";
import { textureOf } from "./texture.js";

// The alpha test whose coverage the mipmaps keep.
const CUT_OUT_THRESHOLD = 0.5;

/**
 * Returns the material. With `decode`, its maps follow their `flipY` as ordinary textures do.
 * @param {import("../workers/decoding.js").Decoded} decoded
 * @param {(isFlipped: boolean) => Promise<import("../workers/decoding.js").Decoded>} [decode]
 */
export function materialOf({ header, maps, plan }, decode) {
  const { slots, blending } = /** @type {import("../gpu/slots.js").Plan} */ (plan);
  const textures = maps.map((map) => textureOf(map, header));
  if (decode)
    textures.forEach((texture, place) =>
      asOrdinary(texture, async (isFlipped) =>
        textureOf((await decode(isFlipped)).maps[place], header),
      ),
    );
  const filled = Object.entries(slots).map(([slot, place]) => [
    slot,
    textures[place ?? -1] ?? null,
  ]);
  const material = new THREE.MeshStandardMaterial(Object.fromEntries(filled));
  if (material.metalnessMap) material.metalness = 1;
  if (material.emissiveMap) material.emissive.set("white");
  if (maps[slots.normalMap ?? -1]?.green === "down") material.normalScale.y = -1;
  material.transparent = blending === "blended";
  if (blending === "cut-out") material.alphaTest = CUT_OUT_THRESHOLD;
  // Not enumerable, since three.js copies userData through JSON.
  const value = textures.slice(0, header.maps.length);
  Object.defineProperty(material.userData, "maps", { value });
  return material;
}
