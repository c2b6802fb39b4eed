/** A member of a C struct: its type, its offset and, for `"bytes"`, its length. */
export type StructField = readonly [
  type: "u8" | "u16" | "i16" | "u32" | "i32" | "f32" | "u64" | "pointer" | "bytes",
  offset: number,
  length?: number,
];

/** The layout of a C struct. Members of nested structs have dotted names. */
export interface StructLayout {
  /** `sizeof` the struct. */
  readonly size: number;
  /** The value of a Vulkan struct's `sType`. */
  readonly sType?: number;
  /** The members, by their C names. */
  readonly fields: Readonly<Record<string, StructField>>;
}

type Input<Type> = Type extends "pointer" ? ArrayBufferView | bigint | null
  : Type extends "u64" ? bigint | number
  : Type extends "bytes" ? Uint8Array
  : number;

type Output<Type> = Type extends "pointer" | "u64" ? bigint
  : Type extends "bytes" ? Uint8Array
  : number;

/** Values for some members of a struct. */
export type StructValues<L extends StructLayout> = {
  readonly [Name in keyof L["fields"]]?: Input<L["fields"][Name][0]>;
};

/** Structs are cut from slabs: a buffer of their own, with its address, costs microseconds. */
const SLAB_SIZE: number = 16384;

interface Slab {
  readonly view: DataView<ArrayBuffer>;
  readonly buffer: ArrayBuffer;
  readonly address: bigint;
  used: number;
}

let slab: Slab | undefined;

function slabFor(size: number): Slab {
  if (slab && slab.used + size <= slab.buffer.byteLength) return slab;
  const buffer = new ArrayBuffer(Math.max(size, SLAB_SIZE));
  return slab = { buffer, view: new DataView(buffer), address: addressOf(buffer), used: 0 };
}

/** The address of a buffer's first byte. It holds only while the buffer is reachable. */
export function addressOf(memory: ArrayBuffer | ArrayBufferView): bigint {
  if (memory instanceof Struct) return memory.address;
  return BigInt(Deno.UnsafePointer.value(Deno.UnsafePointer.of(memory as BufferSource)));
}

/**
 * A zeroed C struct whose members are set by name. It is its own bytes, so it can be passed as a
 * `"buffer"`, and it keeps alive whatever its pointer members point to.
 */
export class Struct<L extends StructLayout> extends Uint8Array<ArrayBuffer> {
  readonly #fields: StructLayout["fields"];
  readonly #slab: Slab;
  readonly #start: number;
  #pointees: Record<string, ArrayBufferView> | undefined;

  static get [Symbol.species](): Uint8ArrayConstructor {
    return Uint8Array;
  }

  constructor(layout: L, values?: StructValues<L>) {
    const home = slabFor(layout.size);
    super(home.buffer, home.used, layout.size);
    this.#fields = layout.fields;
    this.#slab = home;
    this.#start = home.used;
    home.used += (layout.size + 7) & ~7;
    if (layout.sType !== undefined) home.view.setUint32(this.#start, layout.sType, true);
    if (values) this.assign(values);
  }

  /** Copies element `index` out of a C array of structs. */
  static element<L extends StructLayout>(layout: L, array: Uint8Array, index: number): Struct<L> {
    const struct = new Struct(layout);
    struct.set(array.subarray(index * layout.size, (index + 1) * layout.size));
    return struct;
  }

  get address(): bigint {
    return this.#slab.address + BigInt(this.#start);
  }

  assign(values: StructValues<L>): this {
    for (const name in values) {
      const value = values[name];
      if (value !== undefined) this.#store(name, value);
    }
    return this;
  }

  get<Name extends keyof L["fields"] & string>(name: Name): Output<L["fields"][Name][0]> {
    return this.#load(this.#fields[name]) as Output<L["fields"][Name][0]>;
  }

  #store(name: string, value: unknown): void {
    const field = this.#fields[name];
    const view = this.#slab.view;
    const at = this.#start + field[1];
    switch (field[0]) {
      case "u32":
      case "i32":
        return view.setUint32(at, value as number, true);
      case "pointer":
        if (ArrayBuffer.isView(value)) {
          (this.#pointees ??= {})[name] = value;
          return view.setBigUint64(at, addressOf(value), true);
        }
        return view.setBigUint64(at, (value ?? 0n) as bigint, true);
      case "u64":
        return view.setBigUint64(at, BigInt(value as number), true);
      case "f32":
        return view.setFloat32(at, value as number, true);
      case "u16":
      case "i16":
        return view.setUint16(at, value as number, true);
      case "u8":
        return view.setUint8(at, value as number);
      case "bytes":
        return (this.#load(field) as Uint8Array).set(value as Uint8Array);
    }
  }

  #load([type, offset, length]: StructField): number | bigint | Uint8Array {
    const view = this.#slab.view;
    const at = this.#start + offset;
    switch (type) {
      case "u32":
        return view.getUint32(at, true);
      case "i32":
        return view.getInt32(at, true);
      case "u64":
      case "pointer":
        return view.getBigUint64(at, true);
      case "f32":
        return view.getFloat32(at, true);
      case "u16":
        return view.getUint16(at, true);
      case "i16":
        return view.getInt16(at, true);
      case "u8":
        return view.getUint8(at);
      case "bytes":
        return new Uint8Array(this.#slab.buffer, at, length);
    }
  }
}
