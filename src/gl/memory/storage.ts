// Imported memory, and textures and buffers on it. Drivers fail here in silence, so the size of
// every new object is read back.
import { GL } from "../../../ffi/generated/gl_constants.ts";
import { type Allocation, describeShape, type ImageShape } from "../../image/descriptors.ts";
import { HandleError, MISMATCH, UnsupportedError } from "../../base/errors.ts";
import { FORMATS } from "../../image/formats.ts";
import { HANDLE_KINDS } from "../../handle/kinds.ts";
import type { MemoryOrigin } from "../../handle/origin.ts";
import { allocationFor, memoryOrigin, type Source } from "../../handle/source.ts";
import { factsOf, standardFlags } from "../../image/create_flags.ts";
import { hasQuirk, scrambledBy } from "../../device/quirks.ts";

import { importInto, requireImport } from "./importing.ts";
import { GLObject } from "../context/objects.ts";
import type { SavedState } from "../context/saved_state.ts";
import { glError } from "../context/gl_error.ts";
import type { Session } from "../context/session.ts";
import { watchStagedWork } from "./staged_work.ts";
import {
  attach,
  faceTarget,
  leastSize,
  supportedTarget,
  TextureObject,
} from "./texture_support.ts";

export class ImportedMemory extends GLObject {
  readonly allocation: Allocation;
  readonly origin: MemoryOrigin | undefined;
  /** The bytes that objects may use. The size of a Direct3D resource need not be known. */
  readonly #room: number;
  #emptied: boolean = false;

  private constructor(session: Session, id: number, allocation: Allocation, source: Source) {
    super(session, id, () => {
      if (hasQuirk("unmapsAtDelete", session.info)) session.backlog.settle();
      session.gl.glDeleteMemoryObjectsEXT(1, session.word(id));
    });
    this.allocation = allocation;
    this.origin = memoryOrigin(source);
    this.#room = HANDLE_KINDS[source.type].resource ? allocation.size || Infinity : allocation.size;
  }

  static from(session: Session, source: Source, stated: Allocation): ImportedMemory {
    const { gl, caps } = session;
    const allocation = allocationFor(source, stated, session.info);
    requireImport(session, source, "memory");
    if (allocation.protected) caps.require("GL_EXT_protected_textures", "import protected memory");
    session.enter();
    const id = session.generate("glCreateMemoryObjectsEXT");
    try {
      // The import makes the parameters immutable.
      const set = (name: number): void =>
        gl.glMemoryObjectParameterivEXT(id, name, session.word(1));
      if (allocation.dedicated) set(GL.DEDICATED_MEMORY_OBJECT_EXT);
      if (allocation.protected) set(GL.PROTECTED_MEMORY_OBJECT_EXT);
      session.check("glMemoryObjectParameterivEXT", source);
      importInto(session, id, source, "memory", allocation.size);
    } catch (error) {
      gl.glDeleteMemoryObjectsEXT(1, session.word(id));
      throw error;
    }
    return new ImportedMemory(session, id, allocation, source);
  }

  assertHolds(offset: number, size: number, subject: string): void {
    if (this.#emptied) {
      throw new HandleError(
        `Cannot create ${subject}: its memory was lost in a failed call. Import it again`,
      );
    }
    if (offset + size <= this.#room) return;
    throw new RangeError(
      `${subject} needs ${size} bytes at offset ${offset}, but its memory has ${this.#room}`,
    );
  }

  /** Mesa takes a second import, and one that fails makes it forget the memory without freeing it again. */
  #empty(): void {
    this.#emptied = true;
    this.session.gl.glImportMemoryFdEXT(this.id, 0n, GL.HANDLE_TYPE_OPAQUE_FD_EXT, -1);
  }

  /** Throws unless the storage command `call` has given `subject` a store. */
  verify(call: string, stored: () => boolean, subject: () => string): void {
    const { session } = this;
    const code = session.takeError();
    if (!code && stored()) return;
    if (code === GL.OUT_OF_MEMORY && hasQuirk("failedStorageFreesMemory", session.info)) {
      this.#empty();
    }
    session.takeError();
    if (code === GL.INVALID_ENUM || (!code && hasQuirk("storageIsStub", session.info))) {
      throw new UnsupportedError(
        `Cannot create ${subject()}: ${call} of ${session.caps} does not support it. Use a 2D ` +
          "rgba8unorm image, or another driver",
      );
    }
    const cause = "the memory is too small for it, or is not this driver's";
    if (code) {
      const error = glError(call, code, subject());
      if (!this.origin) error.message += `. Perhaps ${cause}`;
      else if (code === GL.OUT_OF_MEMORY) {
        error.message += ". Dispose what is no longer used; open files count too";
      }
      throw error;
    }
    throw new HandleError(`Cannot create ${subject()}: ${call} gave it no store, as when ${cause}`);
  }
}

/** Calls the storage command for `shape` on the bound texture, and returns the command's name. */
function attachStorage(
  { session: { gl }, id }: ImportedMemory,
  target: number,
  shape: ImageShape,
): string {
  const { width, height, depth, layers, mipLevels, samples, dimension } = shape;
  const format = FORMATS[shape.format].glInternal;
  const offset = BigInt(shape.offset);
  if (samples > 1 && dimension === "2d") {
    gl.glTexStorageMem2DMultisampleEXT(target, samples, format, width, height, GL.TRUE, id, offset);
    return "glTexStorageMem2DMultisampleEXT";
  }
  if (samples > 1) {
    gl.glTexStorageMem3DMultisampleEXT(
      target,
      samples,
      format,
      width,
      height,
      layers,
      GL.TRUE,
      id,
      offset,
    );
    return "glTexStorageMem3DMultisampleEXT";
  }
  if (dimension === "1d") {
    gl.glTexStorageMem1DEXT(target, mipLevels, format, width, id, offset);
    return "glTexStorageMem1DEXT";
  }
  if (dimension === "2d" || dimension === "cube" || dimension === "1d-array") {
    const rows = dimension === "1d-array" ? layers : height;
    gl.glTexStorageMem2DEXT(target, mipLevels, format, width, rows, id, offset);
    return "glTexStorageMem2DEXT";
  }
  gl.glTexStorageMem3DEXT(target, mipLevels, format, width, height, depth * layers, id, offset);
  return "glTexStorageMem3DEXT";
}

/** GL's default filters would leave an integer texture incomplete, and so sampled as black. */
function setSampling({ gl, caps }: Session, target: number, shape: ImageShape): void {
  const { kind, glType } = FORMATS[shape.format];
  const linear = kind === "float" &&
    (glType !== GL.FLOAT || caps.api === "gl" || caps.has("GL_OES_texture_float_linear"));
  const filter = linear ? GL.LINEAR : GL.NEAREST;
  const mipFilter = linear ? GL.LINEAR_MIPMAP_LINEAR : GL.NEAREST_MIPMAP_NEAREST;
  gl.glTexParameteri(target, GL.TEXTURE_MIN_FILTER, shape.mipLevels > 1 ? mipFilter : filter);
  if (!linear) gl.glTexParameteri(target, GL.TEXTURE_MAG_FILTER, filter);
  gl.glTexParameteri(target, GL.TEXTURE_WRAP_S, GL.CLAMP_TO_EDGE);
  gl.glTexParameteri(target, GL.TEXTURE_WRAP_T, GL.CLAMP_TO_EDGE);
  if (shape.depth > 1) gl.glTexParameteri(target, GL.TEXTURE_WRAP_R, GL.CLAMP_TO_EDGE);
}

/** The probe for the quirk storesBgraAsRgba. Mesa's preferred read format is that of the storage. */
function storedAsRgba(state: SavedState, texture: TextureObject): boolean {
  const { session } = texture;
  if (!session.caps.versionText.includes("Mesa")) return false;
  return !attach(state, GL.READ_FRAMEBUFFER, texture, 0, 0) ||
    session.integer(GL.IMPLEMENTATION_COLOR_READ_FORMAT) !== GL.BGRA;
}

export function textureOn(memory: ImportedMemory, shape: ImageShape, title: string): TextureObject {
  const { session, session: { gl } } = memory;
  const subject = (): string => `${title} (${describeShape(shape)})`;
  session.enter();
  const target = supportedTarget(session, shape, subject);
  const { dedicated = false, imageFlags } = memory.allocation;
  const flags = shape.flags ?? imageFlags ?? (memory.origin && standardFlags(shape));
  const quirk = scrambledBy(factsOf(shape, dedicated, flags), session.info);
  if (quirk) {
    throw new UnsupportedError(
      `Cannot create ${subject()} on ${session.caps}. ${quirk.effect}. ${quirk.response}`,
      { cause: MISMATCH },
    );
  }
  memory.assertHolds(shape.offset, leastSize(shape, session.info), title);
  const id = session.generate("glGenTextures");
  memory.retain();
  const texture = new TextureObject(session, id, target, shape, memory.allocation.protected, () => {
    unwatch();
    gl.glDeleteTextures(1, session.word(id));
    memory.release();
  });
  let unwatch = (): void => {};
  try {
    session.run((state) => {
      state.texture(target, id);
      if (shape.tiling === "linear") {
        gl.glTexParameteri(target, GL.TEXTURE_TILING_EXT, GL.LINEAR_TILING_EXT);
      }
      if (texture.protected) gl.glTexParameteri(target, GL.TEXTURE_PROTECTED_EXT, GL.TRUE);
      if (shape.samples === 1) setSampling(session, target, shape);
      session.check("glTexParameteri", title);
      const level = (name: number): number =>
        session.ask((out) => gl.glGetTexLevelParameteriv(faceTarget(target, 0), 0, name, out));
      memory.verify(
        attachStorage(memory, target, shape),
        () => level(GL.TEXTURE_WIDTH) === shape.width,
        subject,
      );
      // GL may round the count up, and would then lay the texels out unlike the exporter.
      if (shape.samples > 1 && level(GL.TEXTURE_SAMPLES) !== shape.samples) {
        throw new UnsupportedError(
          `Cannot create ${subject()}: ${session.caps} lacks that sample count`,
        );
      }
      if (shape.format === "bgra8unorm" && storedAsRgba(state, texture)) {
        throw new UnsupportedError(
          `Cannot create ${subject()}: ${session.caps} would swap red and blue. Use rgba8unorm`,
        );
      }
    });
  } catch (error) {
    texture.release();
    throw error;
  }
  unwatch = watchStagedWork(texture);
  return texture;
}

export function bufferOn(
  memory: ImportedMemory,
  size: number,
  offset: number,
  title: string,
): GLObject {
  const { session, session: { gl } } = memory;
  const target = GL.COPY_WRITE_BUFFER;
  session.enter();
  const id = session.generate("glGenBuffers");
  memory.retain();
  const buffer = new GLObject(session, id, () => {
    gl.glDeleteBuffers(1, session.word(id));
    memory.release();
  });
  try {
    session.run((state) => {
      state.buffer(target, id);
      gl.glBufferStorageMemEXT(target, BigInt(size), memory.id, BigInt(offset));
      const stored = (): boolean => {
        const out = new BigInt64Array(1);
        gl.glGetBufferParameteri64v(target, GL.BUFFER_SIZE, out);
        return Number(out[0]) === size;
      };
      memory.verify("glBufferStorageMemEXT", stored, () => `${title} (${size} bytes)`);
    });
  } catch (error) {
    buffer.release();
    throw error;
  }
  return buffer;
}
