// Turns the user's shader text into what every compiler takes, with its line numbers kept.
import { text } from "../../base/arguments.ts";
import { UnsupportedError } from "../../base/errors.ts";
import type { Capabilities } from "../context/capabilities.ts";

export interface PreparedSource {
  /** The `#version` line, which the other stages of the program must share. */
  readonly version: string;
  /** The user's text without comments. */
  readonly code: string;
  /** What to compile. */
  readonly full: string;
}

const KINDS: readonly string[] = ["", "i", "u"];
const SAMPLERS: readonly string[] = ["2D", "3D", "Cube", "2DArray"].map((form) => `sampler${form}`);
const IMAGES: readonly string[] = SAMPLERS.map((name) => name.replace("sampler", "image"));

/** GLSL ES has no default precision for floats and most opaque types, and a low one for the rest. */
function precisions(version: number): string {
  const opaque = [
    ...SAMPLERS,
    ...(version >= 310 ? ["sampler2DMS", ...IMAGES] : []),
    ...(version >= 320 ? ["sampler2DMSArray", "samplerCubeArray", "imageCubeArray"] : []),
  ].flatMap((type) => KINDS.map((kind) => kind + type));
  return ["float", "int", ...opaque].map((type) => `precision highp ${type};`).join(" ");
}

/** The index of the line after the last `#extension`, outside any `#if`. Declarations start there. */
function endOfDirectives(lines: readonly string[]): number {
  let end = lines.findLastIndex((line) => /^\s*#\s*extension\b/.test(line)) + 1;
  const depthOf = (line: string): number =>
    /^\s*#\s*if/.test(line) ? 1 : /^\s*#\s*endif/.test(line) ? -1 : 0;
  let depth = lines.slice(0, end).reduce((sum, line) => sum + depthOf(line), 0);
  while (depth > 0 && end < lines.length) depth += depthOf(lines[end++]);
  return end;
}

export function prepareSource(source: string, caps: Capabilities): PreparedSource {
  // Comments go, since compilers differ on what characters they may hold.
  const code = text("The shader's source", source).replace(/^\uFEFF/, "").replace(/\r\n?/g, "\n")
    .replace(
      /\/\/(?:\\\n|[^\n])*|\/\*[^]*?\*\//g,
      (comment) => " " + comment.replace(/[^\n]/g, ""),
    );
  const lines = code.split("\n");
  const first = lines.findIndex((line) => line.trim() !== "");
  const version = /^\s*#\s*version\b/.test(lines[first] ?? "")
    ? lines.splice(first, 1, "")[0].trim()
    : `#version ${Math.round(caps.version * 100)} ${caps.api === "gles" ? "es" : "core"}`;
  const number = Number(/\d+/.exec(version)?.[0]);
  const es = /\bes$/.test(version);
  if (number < 130) {
    throw new TypeError(
      `Cannot compile GLSL ${number}: 130 or 300 es is the oldest. Leave #version out`,
    );
  }
  // Mesa's shader cache crashes on such a text if desktop OpenGL has compiled it before.
  if (!es && caps.api === "gles") {
    throw new UnsupportedError(
      `Cannot compile desktop GLSL ${number} on ${caps}. Leave #version out, or use the api "gl"`,
    );
  }
  // Before GLSL 3.30, #line numbers the directive itself.
  const numbered = (line: number): string => `#line ${es || number >= 330 ? line : line - 1}`;
  const end = endOfDirectives(lines);
  if (es) lines.splice(end, 0, precisions(number), numbered(end + 1));
  return { version, code, full: [version, numbered(1), ...lines, ""].join("\n") };
}
