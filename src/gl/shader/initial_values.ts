// Uniforms with an initial value, which need not be given. Desktop GLSL has them. For GLSL ES each
// becomes a variable with that value, and a uniform with a flag that replaces it.

import { cString } from "../../../ffi/strings.ts";
import type { Session } from "../context/session.ts";
import { declaredInputs } from "./glsl_declarations.ts";
import type { NumericInput, ProgramInput } from "./program_inputs.ts";

const GIVEN: string = "gpu_interop_given_";
const HAS: string = "gpu_interop_has_";

/** The type and the declarators of a statement with an initial value. */
const DECLARATION: RegExp =
  /\buniform\s+((?:(?:low|medium|high)p\s+)?\w+\s*(?:\[[^\]]*\])?)([^;{]*=[^;]*);/g;
const BUILT_IN: RegExp = /\b(float|u?int|bool|[iub]?vec\d|mat\d(x\d)?)\b/;

function declaratorsOf(
  list: string,
): { name: string; length: string; value: string | undefined }[] {
  const parts = [""];
  let depth = 0;
  for (const each of list) {
    depth += Number("([{".includes(each)) - Number(")]}".includes(each));
    if (each === "," && !depth) parts.push("");
    else parts[parts.length - 1] += each;
  }
  return parts.map((part) => {
    const [, name = "", length = "", value] = /(\w*)\s*([^=]*)(?:=([^]*))?/.exec(part.trim())!;
    return { name, length: length.trim(), value };
  });
}

/** The uniforms that have an initial value in the preprocessed `code`. */
export function initialised(code: string): string[] {
  return [...code.matchAll(DECLARATION)].flatMap(([, type, list]) =>
    BUILT_IN.test(type!)
      ? declaratorsOf(list!).filter((each) => each.value).map((each) => each.name)
      : []
  );
}

/** `code` as GLSL ES can take it, with its lines kept. */
export function withoutInitialValues(code: string): string {
  return code.replace(DECLARATION, (statement, type: string, list: string) => {
    const [scalar] = BUILT_IN.exec(type) ?? [];
    if (!scalar) return statement;
    const text = declaratorsOf(list).map(({ name, length, value }) => {
      if (!value) return `uniform ${type} ${name}${length};`;
      // Desktop GLSL converts an int by itself.
      const typed = `${type}${length}`.includes("[") ? value : `${scalar}(${value})`;
      return `uniform ${type} ${GIVEN}${name}${length}; uniform bool ${HAS}${name}; ${type} ${name}${length} = ${typed};`;
    }).join(" ");
    return text.replaceAll("\n", " ") + statement.replace(/[^\n]/g, "");
  });
}

/** The statements that put what is given in place of the initial values of `names`. */
export function replacements(names: readonly string[]): string {
  return names.map((name) => `if (${HAS}${name}) ${name} = ${GIVEN}${name};`).join(" ");
}

function valuesOf({ gl }: Session, program: number, name: string, input: NumericInput): number[] {
  const { scalar, components, count, location } = input;
  const out =
    new (scalar === "float" ? Float32Array : scalar === "uint" ? Uint32Array : Int32Array)(
      components,
    );
  const get = gl[
    scalar === "float" ? "glGetUniformfv" : scalar === "uint" ? "glGetUniformuiv" : "glGetUniformiv"
  ];
  return Array.from({ length: count }, (_, at) => {
    get(program, at ? gl.glGetUniformLocation(program, cString(`${name}[${at}]`)) : location, out);
    return Array.from(out, (each) => scalar === "bool" ? Number(each !== 0) : each);
  }).flat();
}

/** Tells each of the `inputs` of a new program that has an initial value in `code` how to do without a value. */
export function noteInitialValues(
  session: Session,
  program: number,
  inputs: Map<string, ProgramInput>,
  code: string,
): void {
  const declared = declaredInputs(code);
  for (const name of initialised(code)) {
    const [input, flag] = [
      inputs.get(GIVEN + name) ?? inputs.get(name),
      inputs.get(HAS + name),
    ] as (NumericInput | undefined)[];
    for (const prefix of [GIVEN, HAS]) inputs.delete(prefix + name);
    if (!input) continue;
    inputs.set(
      name,
      flag
        ? { ...input, flag: flag.location, most: Math.min(input.most, declared.get(name)!) }
        : { ...input, initial: valuesOf(session, program, name, input) },
    );
  }
}
