import { execFileSync } from "node:child_process";
import { chromium } from "playwright-core";

/** With WebGL 2 and WebGPU in software. Fails if there is no Chromium: the tests never skip. */
export function launchChromium() {
  const executablePath = process.env.CHROMIUM ?? `${execFileSync("which", ["chromium"])}`.trim();
  return chromium.launch({
    executablePath,
    args: [
      "--use-angle=swiftshader",
      "--enable-unsafe-swiftshader",
      "--enable-unsafe-webgpu",
      "--enable-features=Vulkan",
      "--use-vulkan=swiftshader",
      "--use-webgpu-adapter=swiftshader",
    ],
  });
}
