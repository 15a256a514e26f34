// Serves a folder through one line of a fixed speed, which all connections share in equal parts.
import fs from "node:fs";
import http from "node:http";
import path from "node:path";

// Bytes that one connection sends before the next has its turn.
const PACKET = 1460;
// Bytes of the line that each response's headers take.
const HEADER_BYTES = 200;
const TICK_MILLISECONDS = 2;

/** Returns the part of a file that a request asks for, and the status of the answer. */
function answerTo(request, folder) {
  const file = fs.readFileSync(path.join(folder, new URL(request.url, "http://a").pathname));
  const [, first, last] = request.headers.range?.match(/bytes=(\d+)-(\d+)/) ?? [];
  return first ? [file.subarray(Number(first), Number(last) + 1), 206] : [file, 200];
}

export async function startThrottledServer(folder, bitsPerSecond) {
  const bytesPerMillisecond = bitsPerSecond / 8000;
  const sending = [];
  let [allowance, lastTick] = [0, performance.now()];
  function tick() {
    const now = performance.now();
    // An idle line saves nothing up.
    allowance = sending.length ? allowance + (now - lastTick) * bytesPerMillisecond : 0;
    lastTick = now;
    const due = new Map();
    while (allowance > 0 && sending.length) {
      const each = sending.shift();
      const count = Math.min(PACKET, each.body.length - each.sent);
      allowance -= count + (each.sent ? 0 : HEADER_BYTES);
      if (!due.has(each)) due.set(each, each.sent);
      if ((each.sent += count) < each.body.length) sending.push(each);
    }
    for (const [{ response, body, sent }, from] of due)
      response[sent < body.length ? "write" : "end"](body.subarray(from, sent));
  }
  const server = http.createServer((request, response) => {
    const [body, status] = answerTo(request, folder);
    response.writeHead(status, {
      "access-control-allow-origin": "*",
      "cache-control": "no-store",
      "content-length": body.length,
    });
    sending.push({ response, body, sent: 0 });
  });
  const timer = setInterval(tick, TICK_MILLISECONDS);
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const stop = () => (clearInterval(timer), server.close().closeAllConnections());
  return { address: `http://127.0.0.1:${server.address().port}`, stop };
}
