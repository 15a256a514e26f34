import fs from "node:fs";
import http from "node:http";
import path from "node:path";

/** Serves each folder under its name, on loopback. */
export async function startServer(folders, headers = {}) {
  const types = { ".js": "text/javascript", ".html": "text/html", ".wasm": "application/wasm" };
  const server = http.createServer((request, response) => {
    const { pathname } = new URL(request.url, "http://localhost");
    const [, name, ...rest] = pathname.split("/");
    fs.readFile(path.join(folders[name] ?? folders.made, ...rest), (error, body) => {
      const type = types[path.extname(pathname)] ?? "application/octet-stream";
      response.writeHead(error ? 404 : 200, { "content-type": type, ...headers }).end(body);
    });
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const stop = () => server.close().closeAllConnections();
  return { address: `http://127.0.0.1:${server.address().port}`, stop };
}
