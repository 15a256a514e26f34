// A shader of your own for WebGLRenderer, which shows the first layer of a terrain.
import * as THREE from "three";
import { TERRAIN_GLSL } from "texcodec/three";

/** `layers` comes from `loader.loadLayersAsync`. */
export function ownMaterial({ tables, colours, details }) {
  return new THREE.ShaderMaterial({
    uniforms: {
      tables: { value: tables },
      colours: { value: colours },
      details: { value: details },
    },
    vertexShader: `varying vec2 place;
      void main() {
        place = vec2(uv.x, 1.0 - uv.y);
        gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0);
      }`,
    fragmentShader: `${TERRAIN_GLSL}
      uniform sampler2DArray tables, colours, details;
      varying vec2 place;
      void main() {
        TxcSurface first = txcLayer(tables, colours, details, 0, place, dFdx(place), dFdy(place), 0u, 1.0);
        gl_FragColor = vec4(first.colour, 1.0);
        #include <colorspace_fragment>
      }`,
  });
}
