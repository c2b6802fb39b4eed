// Generated from the Khronos registry by `deno task generate`. Do not edit.
// deno-fmt-ignore-file

/** The names of `VkResult` values. */
export const vkResultNames: Readonly<Record<string, string>> = {
  "-4": "VK_ERROR_DEVICE_LOST",
  "-7": "VK_ERROR_EXTENSION_NOT_PRESENT",
  "-8": "VK_ERROR_FEATURE_NOT_PRESENT",
  "-11": "VK_ERROR_FORMAT_NOT_SUPPORTED",
  "-9": "VK_ERROR_INCOMPATIBLE_DRIVER",
  "-3": "VK_ERROR_INITIALIZATION_FAILED",
  "-1000072003": "VK_ERROR_INVALID_EXTERNAL_HANDLE",
  "-6": "VK_ERROR_LAYER_NOT_PRESENT",
  "-5": "VK_ERROR_MEMORY_MAP_FAILED",
  "-2": "VK_ERROR_OUT_OF_DEVICE_MEMORY",
  "-1": "VK_ERROR_OUT_OF_HOST_MEMORY",
  "-10": "VK_ERROR_TOO_MANY_OBJECTS",
  "-13": "VK_ERROR_UNKNOWN",
  "5": "VK_INCOMPLETE",
  "1": "VK_NOT_READY",
  "0": "VK_SUCCESS",
  "2": "VK_TIMEOUT",
};
