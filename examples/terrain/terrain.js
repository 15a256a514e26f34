// Draws hills of four endless layers, which go on as far as one walks.
import * as THREE from "three";
import { TxcLoader } from "texcodec/three";

// Metres, after which the hills and the map of weights repeat. The layers never do.
const PERIOD = 96;
// Metres. The mesh stays round the eye, and reaches beyond the fog.
const MESH_SIDE = 160;
// Metres that the mesh moves at a time. Its vertices are one metre apart.
const MESH_STEP = 4;
const EYE_HEIGHT = 1.7;
const METRES_PER_SECOND = 5;
const TURN_PER_PIXEL = 0.004;
const SKY = "#bcd3e8";

function heightAt(x, z) {
  const [a, b] = [x, z].map((metres) => (2 * Math.PI * metres) / PERIOD);
  return 2 * Math.sin(2 * a - 1.3) * Math.cos(b) + 0.7 * Math.sin(3 * b + 2 * a) - 4 * Math.cos(a);
}

/** Returns the ground round a place. Its UVs go by the world, so the layers stay where they are. */
function groundAround(x, z) {
  const geometry = new THREE.PlaneGeometry(MESH_SIDE, MESH_SIDE, MESH_SIDE, MESH_SIDE);
  const { position, uv } = geometry.rotateX(-Math.PI / 2).translate(x, 0, z).attributes;
  for (let n = 0; n < position.count; n++) {
    position.setY(n, heightAt(position.getX(n), position.getZ(n)));
    uv.setXY(n, 0.5 + position.getX(n) / PERIOD, 0.5 - position.getZ(n) / PERIOD);
  }
  geometry.computeVertexNormals();
  return geometry;
}

/** Turns the camera as the canvas is dragged, and returns the set of keys that are held. */
function listen(canvas, camera) {
  const [held, walk] = [new Set(), document.getElementById("walk")];
  addEventListener("keydown", ({ code }) => held.add(code));
  addEventListener("keyup", ({ code }) => held.delete(code));
  addEventListener("blur", () => held.clear());
  walk.onpointerdown = () => held.add("KeyW");
  walk.onpointerup = walk.onpointerleave = walk.onpointercancel = () => held.delete("KeyW");
  walk.oncontextmenu = (event) => event.preventDefault();
  let last;
  canvas.onpointerdown = (event) => (last = event);
  canvas.onpointermove = (event) => {
    if (!event.buttons || event.pointerId !== last?.pointerId) return;
    const pitch = camera.rotation.x + TURN_PER_PIXEL * (event.clientY - last.clientY);
    camera.rotation.x = THREE.MathUtils.clamp(pitch, -1.5, 1);
    camera.rotation.y += TURN_PER_PIXEL * (event.clientX - last.clientX);
    last = event;
  };
  return held;
}

/** Moves the camera over the ground, at one speed wherever it looks. */
function walk(camera, held, seconds) {
  const isHeld = (...codes) => Number(codes.some((code) => held.has(code)));
  const right = isHeld("KeyD", "ArrowRight") - isHeld("KeyA", "ArrowLeft");
  const back = isHeld("KeyS", "ArrowDown") - isHeld("KeyW", "ArrowUp");
  const step = new THREE.Vector3(right, 0, back).applyAxisAngle(camera.up, camera.rotation.y);
  const { x, z } = camera.position.addScaledVector(step, METRES_PER_SECOND * seconds);
  camera.position.y = heightAt(x, z) + EYE_HEIGHT;
}

async function loadMaterial(renderer) {
  const loader = new TxcLoader().detectSupport(renderer);
  const weights = await loader.loadAsync("weights.txc");
  weights.wrapS = weights.wrapT = THREE.RepeatWrapping;
  const layers = ["grass.txc", "leaves.txc", "sand.txc", "path.txc"];
  return loader.loadTerrainAsync(layers, { weights, scales: [70, 60, 50, 64] });
}

/** Starts drawing, and resolves to a line for the user. */
export async function start() {
  const canvas = document.querySelector("canvas");
  const renderer = new THREE.WebGLRenderer({ canvas, preserveDrawingBuffer: true });
  const ground = new THREE.Mesh(new THREE.BufferGeometry(), await loadMaterial(renderer));
  const sun = new THREE.DirectionalLight("#fff4e0", 3.2);
  sun.position.set(-2, 2, -0.5);
  const scene = new THREE.Scene().add(ground, sun, new THREE.AmbientLight(SKY, 1.2));
  Object.assign(scene, { background: new THREE.Color(SKY), fog: new THREE.Fog(SKY, 15, 70) });
  const camera = new THREE.PerspectiveCamera(55, 1, 0.1, 200);
  camera.rotation.set(-0.3, 0.25, 0, "YXZ");
  camera.position.set(1.5, 0, 4);
  const held = listen(canvas, camera);

  let [last, rendered] = [0, ""];
  renderer.setAnimationLoop((time) => {
    walk(camera, held, Math.min((time - last) / 1000, 0.1));
    last = time;
    const { x, z } = camera.position;
    const { clientWidth: width, clientHeight: height } = canvas;
    const state = `${[x, z, ...camera.rotation, width, height, devicePixelRatio]}`;
    if (state === rendered) return;
    rendered = state;
    const middle = [x, z].map((metres) => MESH_STEP * Math.round(metres / MESH_STEP));
    if (ground.name !== `${middle}`) {
      ground.geometry.dispose();
      Object.assign(ground, { name: `${middle}`, geometry: groundAround(...middle) });
    }
    Object.assign(camera, { aspect: width / height }).updateProjectionMatrix();
    renderer.setDrawingBufferSize(width, height, devicePixelRatio);
    renderer.render(scene, camera);
    document.body.dataset.rendered = `${[x, z]}`;
  });

  const files = performance.getEntriesByType("resource").filter(({ name }) => /\.txc$/.test(name));
  const size = files.reduce((sum, file) => sum + file.encodedBodySize, 0).toLocaleString("en");
  return `Four layers and their weights: ${size} bytes. Drag to look, and hold Walk or the arrows.`;
}
