// A material of your own for WebGPURenderer, which shows the first layer of a terrain.
import { uv, vec2 } from "three/tsl";
import { MeshBasicNodeMaterial } from "three/webgpu";
import { txcLayer } from "texcodec/tsl";

/** `layers` comes from `loader.loadLayersAsync`. */
export function ownMaterial(layers) {
  const place = vec2(uv().x, uv().y.oneMinus());
  return new MeshBasicNodeMaterial({
    colorNode: txcLayer(layers, 0, place).colour,
  });
}
