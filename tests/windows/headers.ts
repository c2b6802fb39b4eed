// Has mingw's compiler compare ffi/win32.ts with its headers.
import {
  gdi32Symbols,
  kernel32Symbols,
  user32Symbols,
  wglSymbols,
  WIN32,
  win32Structs,
} from "../../ffi/win32.ts";

const SYMBOLS: Record<string, Deno.ForeignFunction> = {
  ...kernel32Symbols,
  ...user32Symbols,
  ...gdi32Symbols,
  ...wglSymbols,
};
const SIZES: Record<string, number> = {
  u8: 1,
  u16: 2,
  u32: 4,
  i32: 4,
  usize: 8,
  isize: 8,
  pointer: 8,
  buffer: 8,
};
const PRELUDE = `#define WGL_WGLEXT_PROTOTYPES
#include <stddef.h>
#include <windows.h>
#include <GL/gl.h>
#include <GL/wglext.h>
`;

async function compile(directory: string, source: string, ...flags: string[]): Promise<void> {
  await Deno.writeTextFile(`${directory}/facts.c`, source);
  const { success, stderr } = await new Deno.Command("x86_64-w64-mingw32-gcc", {
    args: ["-fsyntax-only", ...flags, `${directory}/facts.c`],
  }).output();
  if (!success) throw new Error(`ffi/win32.ts is wrong:\n${new TextDecoder().decode(stderr)}`);
}

/** Throws unless every constant, layout and signature agrees. Returns how many facts that is. */
export async function checkWin32Headers(directory: string): Promise<number> {
  const facts = Object.entries(WIN32).map(([name, value]) => `(DWORD)${name} == ${value}u`);
  for (const [name, { size, fields }] of Object.entries(win32Structs)) {
    facts.push(`sizeof(${name}) == ${size}`);
    for (const [field, [type, offset]] of Object.entries(fields)) {
      facts.push(
        `offsetof(${name}, ${field}) == ${offset}`,
        `sizeof((${name} *)0)->${field} == ${SIZES[type]}`,
      );
    }
  }

  // -aux-info lists every prototype with its parameters' types and no names.
  await compile(directory, PRELUDE, "-aux-info", `${directory}/prototypes`);
  const prototypes = await Deno.readTextFile(`${directory}/prototypes`);
  for (const [name, { parameters, result }] of Object.entries(SYMBOLS)) {
    const found = new RegExp(`extern (.*?)\\b${name} \\((.*)\\);`).exec(prototypes);
    const declared = found
      ? [found[1], ...found[2].split(", ").filter((type) => type !== "void")]
      : [];
    const ours = [result, ...parameters];
    facts.push(
      `sizeof &${name} && ${declared.length} == ${ours.length}`,
      ...declared.map((type, at) =>
        `sizeof &${name} && sizeof(${type}) == ${SIZES[ours[at] as string]}`
      ),
    );
  }
  await compile(
    directory,
    PRELUDE + facts.map((fact) => `_Static_assert(${fact}, "");\n`).join(""),
  );
  return facts.length;
}
