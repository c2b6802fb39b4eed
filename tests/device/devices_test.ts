import assert from "node:assert/strict";
import { matchDevices } from "../../src/device/devices.ts";

const device = (name, uuid, driverUUID = "driver") => ({
  info: { name, deviceUUIDs: uuid ? [uuid] : [], driverUUID },
});
const twins = [device("Card", "a"), device("Card", "b")];

Deno.test("twin cards are told apart by UUID, and another driver of the same card is no match", () => {
  assert.deepEqual(matchDevices(device("Card/PCIe", "b").info, twins), [twins[1]]);
  assert.deepEqual(matchDevices(device("Card/PCIe", "b", "other").info, twins), []);
});

Deno.test("without UUIDs, a name will do only if no second device has it", () => {
  const gl = { name: "ANGLE (Vulkan (Card))", deviceUUIDs: [] };
  assert.deepEqual(matchDevices(gl, [device("llvmpipe", "c"), twins[0]]), [twins[0]]);
  assert.deepEqual(matchDevices(gl, twins), []);
});
