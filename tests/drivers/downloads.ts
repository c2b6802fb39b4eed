// The tests of a download, for any way of fetching.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { softwareDriver } from "../../drivers/software.ts";
import { Gpu, InteropError, UnsupportedError } from "../../mod.ts";
import { assertBytes, noise, rejects, RGBA, RGBA_SIZE } from "../support/data.ts";
import { namesIn, tempDir } from "../support/system.ts";

const PLATFORM = `${Deno.build.os}-${Deno.build.arch}`;
const source = await softwareDriver();

/** ANGLE on loopback. `respond` may be replaced. */
function serveDriver() {
  const cache = tempDir();
  const site = { requests: 0, respond: (_name, bytes) => new Response(bytes) };
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, (request) => {
    const name = new URL(request.url).pathname.slice(1);
    site.requests++;
    if (!request.url.endsWith("?token=secret")) return new Response(null, { status: 403 });
    return site.respond(name, Deno.readFileSync(`${source}/${name}`));
  });
  const files = Object.fromEntries(
    namesIn(source).map((name) => [name, {
      url: `http://127.0.0.1:${server.addr.port}/${name}?token=secret`,
      sha256: createHash("sha256").update(Deno.readFileSync(`${source}/${name}`)).digest("hex"),
    }]),
  );
  return Object.assign(site, {
    files,
    options: { builds: { [PLATFORM]: files }, cacheDir: cache.path },
    async [Symbol.asyncDispose]() {
      await server.shutdown();
      cache[Symbol.dispose]();
    },
  });
}

export function testDownloads(download) {
  Deno.test("a driver is downloaded once, under its real names, and works", async () => {
    await using site = serveDriver();
    const driverDir = await download(site.options);
    assert.deepEqual(namesIn(driverDir), namesIn(source));
    assert.deepEqual([await download(site.options), site.requests], [driverDir, 5]);
    using gpu = Gpu.open({ driverDir });
    using image = gpu.createImage(RGBA);
    image.write(noise(RGBA_SIZE));
    assertBytes(image.withGL((texture) => texture.read()), noise(RGBA_SIZE));
    assert.match(gpu.vulkan.info.name, /SwiftShader/);
  });

  Deno.test("a URL's token is never printed", async () => {
    await using site = serveDriver();
    const { log } = console, printed = [];
    console.log = (line) => printed.push(line);
    await download(site.options).finally(() => console.log = log);
    assert.equal(printed.length, 5);
    assert.doesNotMatch(printed.join(), /secret/);
  });

  Deno.test("a failed or altered download leaves nothing, and shows no token", async () => {
    await using site = serveDriver();
    for (
      const [spoil, cause] of [
        [
          () => new Response("gone", { status: 404 }),
          /^Cannot download libvulkan.so.1 from http:[^?]*$/,
        ],
        [
          (bytes) => new Response(bytes.subarray(1)),
          /^Cannot use libvulkan.so.1 from http:[^?]*its SHA-256 is/,
        ],
      ]
    ) {
      site.respond = (name, bytes) =>
        name === "libvulkan.so.1" ? spoil(bytes) : new Response(bytes);
      await rejects(download(site.options), InteropError, cause);
      assert.deepEqual(namesIn(site.options.cacheDir), []);
    }
  });

  Deno.test("a cached driver that was altered or added to is not used", async () => {
    await using site = serveDriver();
    const driverDir = await download(site.options);
    Deno.writeTextFileSync(`${driverDir}/libEGL.so.1`, "planted");
    assert.deepEqual(namesIn(await download(site.options)), namesIn(source));
    Deno.writeTextFileSync(`${driverDir}/libEGL.so`, "altered");
    site.respond = () => new Response(null, { status: 500 });
    await rejects(download(site.options), InteropError, /Cannot download/);
    assert.deepEqual(namesIn(site.options.cacheDir), []);
  });

  Deno.test("a wrong description is refused before anything is fetched", async () => {
    await using site = serveDriver();
    const file = site.files["libEGL.so"];
    const only = (files) => download({ ...site.options, builds: { [PLATFORM]: files } });
    await rejects(
      download({ builds: { "plan9-mips": site.files } }),
      UnsupportedError,
      /"plan9-mips"/,
    );
    await rejects(only({ "../libEGL.so": file }), TypeError, /plain file name/);
    await rejects(only({ "libEGL.so": { ...file, sha256: "abc" } }), TypeError, /64 hexadecimal/);
    await rejects(only({ "libEGL.so": { ...file, url: "libEGL.so" } }), TypeError, /URL/);
    assert.equal(site.requests, 0);
  });
}
