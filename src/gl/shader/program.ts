// Compiles and links, and reports failure with the driver's log.

import { GL } from "../../../ffi/generated/gl_constants.ts";
import { cStringArray, decodeCString } from "../../../ffi/strings.ts";
import { DriverError, printable } from "../../base/errors.ts";
import { takeOver } from "../../base/resource.ts";
import { glError } from "../context/gl_error.ts";
import { GLObject } from "../context/objects.ts";
import type { Session } from "../context/session.ts";
import { declaredInputs } from "./glsl_declarations.ts";
import { preprocess } from "./glsl_preprocessor.ts";
import { prepareSource, type Rewrite, withoutComments } from "./glsl_source.ts";
import {
  initialised,
  noteInitialValues,
  replacements,
  withoutInitialValues,
} from "./initial_values.ts";
import { inputsOf, type ProgramInput } from "./program_inputs.ts";

/** The user's shader, compiled. */
export interface Stage {
  readonly shader: number;
  /** The `#version` line, which the other stages of the program must share. */
  readonly version: string;
  /** The text that the compiler saw. */
  readonly code: string;
}

/** Makes shaders and programs, which go when it is disposed. */
export class Compiler {
  readonly session: Session;
  readonly title: string;
  readonly #stack: DisposableStack = new DisposableStack();

  constructor(session: Session, title: string) {
    session.enter();
    this.session = session;
    this.title = title;
  }

  stage(type: number, source: string, rewrite?: Rewrite): Stage {
    const { version, code, full } = prepareSource(source, this.session.caps, rewrite);
    const accepts = (directives: string): boolean => {
      const probe = this.#shader(type, `${version}\n#line 1\n${directives}\nvoid main() {}\n`);
      return this.#ask("Shader", probe, GL.COMPILE_STATUS) !== 0;
    };
    if (!/\bes$/.test(version) || !initialised(code).length) {
      return { shader: this.compile(type, full), version, code: preprocess(code, accepts) };
    }
    const seen = preprocess(code, accepts);
    const changes = { ...rewrite, before: replacements(initialised(seen)) };
    const ported = prepareSource(
      withoutInitialValues(withoutComments(source)),
      this.session.caps,
      changes,
    );
    return { shader: this.compile(type, ported.full), version, code: seen };
  }

  compile(type: number, text: string): number {
    const shader = this.#shader(type, text);
    this.#requireSuccess("Shader", shader);
    return shader;
  }

  /** A program that lasts until `stack` is disposed. A separable one may lack stages. */
  link(
    shaders: readonly number[],
    separable = false,
    stack: DisposableStack = this.#stack,
  ): number {
    const { session, session: { gl }, title } = this;
    const id = gl.glCreateProgram();
    if (!id) throw glError("glCreateProgram", session.takeError(), title);
    stack.defer(() => gl.glDeleteProgram(id));
    for (const shader of shaders) gl.glAttachShader(id, shader);
    if (separable) gl.glProgramParameteri(id, GL.PROGRAM_SEPARABLE, GL.TRUE);
    session.check("glAttachShader", title);
    gl.glLinkProgram(id);
    session.check("glLinkProgram", title);
    this.#requireSuccess("Program", id);
    return id;
  }

  /** Links `stage` with `others`, for the caller to release. */
  program(stage: Stage, ...others: number[]): Program {
    using stack = new DisposableStack();
    const id = this.link([stage.shader, ...others], false, stack);
    const declared = declaredInputs(stage.code);
    const inputs = inputsOf(this.session, id, stage.code, declared);
    noteInitialValues(this.session, id, inputs, stage.code);
    this.session.check("glGetActiveUniform", this.title);
    return new Program(this.session, id, inputs, declared, takeOver(stack));
  }

  #shader(type: number, text: string): number {
    const { session, session: { gl }, title } = this;
    const shader = gl.glCreateShader(type);
    if (!shader) throw glError("glCreateShader", session.takeError(), title);
    // Once attached, a deleted shader lives exactly as long as its program.
    this.#stack.defer(() => gl.glDeleteShader(shader));
    gl.glShaderSource(shader, 1, cStringArray([text]), null);
    gl.glCompileShader(shader);
    session.check("glCompileShader", title);
    return shader;
  }

  #ask(kind: "Shader" | "Program", id: number, name: number): number {
    return this.session.ask((out) => this.session.gl[`glGet${kind}iv`](id, name, out));
  }

  #requireSuccess(kind: "Shader" | "Program", id: number): void {
    const [status, call] = kind === "Shader"
      ? [GL.COMPILE_STATUS, "glCompileShader"]
      : [GL.LINK_STATUS, "glLinkProgram"];
    if (this.#ask(kind, id, status)) return;
    const log = new Uint8Array(this.#ask(kind, id, GL.INFO_LOG_LENGTH) + 1);
    this.session.gl[`glGet${kind}InfoLog`](id, log.length, null, log);
    const lines = decodeCString(log).trim().split(/\r?\n/).map(printable);
    throw new DriverError(`${call} failed for ${this.title}:\n${lines.join("\n")}`, call, 0);
  }

  [Symbol.dispose](): void {
    this.#stack.dispose();
  }
}

export class Program extends GLObject {
  readonly inputs: ReadonlyMap<string, ProgramInput>;
  /** The inputs that its text declares, also those that the compiler dropped as unused. */
  readonly declared: ReadonlyMap<string, number>;
  /** Whether it may write to images or buffers. */
  readonly stores: boolean;

  constructor(
    session: Session,
    id: number,
    inputs: Map<string, ProgramInput>,
    declared: ReadonlyMap<string, number>,
    remove: () => void,
  ) {
    super(session, id, remove);
    this.inputs = inputs;
    this.declared = declared;
    this.stores = [...inputs.values()].some((each) =>
      each.class === "image" || each.class === "block"
    );
  }
}
