// Compiles and links, and reports failure with the driver's log.
import { GL } from "../../../ffi/generated/gl_constants.ts";
import { cStringArray, decodeCString } from "../../../ffi/strings.ts";
import { DriverError, printable } from "../../base/errors.ts";
import { takeOver } from "../../base/resource.ts";
import { declaredInputs } from "./glsl_declarations.ts";
import { inputsOf, type ProgramInput } from "./program_inputs.ts";
import { GLObject } from "../context/objects.ts";
import { glError, type Session } from "../context/session.ts";

export class Program extends GLObject {
  readonly inputs: ReadonlyMap<string, ProgramInput>;
  /** The inputs that its text declares, also those that the compiler dropped as unused. */
  readonly declared: ReadonlyMap<string, number>;

  /** `stages` holds each shader's type and text, and `code` the user's text without comments. */
  static link(
    session: Session,
    stages: readonly [number, string][],
    code: string,
    title: string,
  ): Program {
    const { gl } = session;
    session.enter();
    using stack = new DisposableStack();
    const id = gl.glCreateProgram();
    if (!id) throw glError("glCreateProgram", session.takeError(), title);
    stack.defer(() => gl.glDeleteProgram(id));
    for (const [type, source] of stages) {
      const shader = gl.glCreateShader(type);
      if (!shader) throw glError("glCreateShader", session.takeError(), title);
      // Once attached, a deleted shader lives exactly as long as its program.
      gl.glAttachShader(id, shader);
      gl.glDeleteShader(shader);
      session.check("glAttachShader", title);
      gl.glShaderSource(shader, 1, cStringArray([source]), null);
      gl.glCompileShader(shader);
      requireSuccess(session, "Shader", shader, title);
    }
    gl.glLinkProgram(id);
    requireSuccess(session, "Program", id, title);
    const declared = declaredInputs(code);
    const inputs = inputsOf(session, id, code, declared);
    session.check("glGetActiveUniform", title);
    return new Program(session, id, inputs, declared, takeOver(stack));
  }

  private constructor(
    session: Session,
    id: number,
    inputs: Map<string, ProgramInput>,
    declared: ReadonlyMap<string, number>,
    remove: () => void,
  ) {
    super(session, id, remove);
    this.inputs = inputs;
    this.declared = declared;
  }
}

function requireSuccess(
  session: Session,
  kind: "Shader" | "Program",
  id: number,
  title: string,
): void {
  const [status, call] = kind === "Shader"
    ? [GL.COMPILE_STATUS, "glCompileShader"]
    : [GL.LINK_STATUS, "glLinkProgram"];
  const get = (name: number): number =>
    session.ask((out) => session.gl[`glGet${kind}iv`](id, name, out));
  session.check(call, title);
  if (get(status)) return;
  const log = new Uint8Array(get(GL.INFO_LOG_LENGTH) + 1);
  session.gl[`glGet${kind}InfoLog`](id, log.length, null, log);
  const lines = decodeCString(log).trim().split(/\r?\n/).map(printable);
  throw new DriverError(`${call} failed for ${title}:\n${lines.join("\n")}`, call, 0);
}
