// deno task test:windows [arguments of deno test]
// Runs the Windows code on Windows Deno, under Wine.
import { fileURLToPath } from "node:url";
import { buildDriver } from "../tests/driver/build.ts";
import { checkWin32Headers } from "../tests/windows/headers.ts";
import { requirePackages } from "./debian.ts";
import { setUpWine, windowsPath } from "./wine.ts";

/**
 * Each list gets a process. Windows knows a DLL by its file name, so the test driver's opengl32.dll
 * and vulkan-1.dll would stand in for the system's.
 */
const SUITES: readonly (readonly string[])[] = [
  ["tests/windows/kernel32.ts", "tests/windows/wgl.ts"],
  [
    "tests/windows/driver_dir.ts",
    "tests/handle/win32_handle_test.ts",
    "tests/gl/memory/importing_test.ts",
    "tests/gl/memory/external_storage_test.ts",
    "tests/vulkan/win32_test.ts",
  ],
];

await requirePackages(["gcc-mingw-w64-x86-64-win32", "libvulkan-dev"]);

const scratch: string = await Deno.makeTempDir({ prefix: "gpu_interop-" });
try {
  console.log(
    `${await checkWin32Headers(scratch)} facts of ffi/win32.ts agree with mingw's headers`,
  );
  await buildDriver("windows", scratch);
  const deno = await setUpWine(fileURLToPath(new URL("..", import.meta.url)), [scratch]);
  const env = { NO_COLOR: "1", TEST_DRIVER_DIR: windowsPath(scratch) };
  for (const files of SUITES) {
    const args = ["test", "-A", "--no-check", "--no-config", ...Deno.args, ...files];
    if (!await deno(args, env)) Deno.exitCode = 1;
  }
} finally {
  await Deno.remove(scratch, { recursive: true });
}
console.log(Deno.exitCode ? "The Windows tests failed" : "The Windows tests passed");
