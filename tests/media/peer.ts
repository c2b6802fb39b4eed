// The other end of GStreamer's protocol, for what a real pipeline never sends.
import { HandleSocket } from "../../mod.ts";
import { tempDir } from "../support/system.ts";

export const le = (size, ...values) =>
  values.flatMap((value) => [...new Uint8Array(BigInt64Array.of(BigInt(value)).buffer, 0, size)]);
export const ascii = (text) => [...new TextEncoder().encode(`${text}\0`)];
export const message = (type, payload = []) =>
  Uint8Array.from([...le(4, type, payload.length), ...payload]);
export const caps = (text) => message(2, ascii(text));
export const raw = (format, width, height, more = "") =>
  caps(`video/x-raw, format=(string)${format}, width=(int)${width}, height=(int)${height}${more}`);
export const END = message(3);

export function meta(name, body) {
  const rest = [...le(4, name.length), ...ascii(name), 0, ...body];
  return [...le(4, rest.length + 4), ...rest];
}

export const videoMeta = ({ width, height, planes }) =>
  meta("GstVideoMeta", [
    ...le(4, 0, 0, width, height, planes.length),
    ...le(8, ...planes.map((each) => each.offset)),
    ...le(4, ...planes.map((each) => each.bytesPerRow)),
  ]);

/** `memories` are pairs of a size and an offset. */
export const buffer = (id, memories, metas = [], pts = -1) =>
  message(0, [
    ...le(8, id, pts, -1, 40e6, -1, -1),
    ...le(4, 0),
    ...le(1, 0, memories.length),
    ...le(2, metas.length),
    ...le(8, ...memories.flat()),
    ...metas.flat(),
  ]);

/** A receiver, and the socket of the sink that it is connected to. */
export async function connected(GstReceiver, gpu, options) {
  using dir = tempDir();
  using listener = HandleSocket.listen(`${dir.path}/s`);
  const receiver = await GstReceiver.connect(gpu, `${dir.path}/s`, options);
  const sink = await listener.accept();
  return {
    receiver,
    sink,
    send: (bytes, ...handles) => sink.send(bytes, handles),
    /** The id in the next release. */
    released: async () =>
      new DataView((await sink.receive({ maxBytes: 16 })).data.buffer).getUint32(8, true),
    [Symbol.dispose]: () => (receiver.dispose(), sink.dispose()),
  };
}
