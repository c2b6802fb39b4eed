import { COMMANDS, CONSTANTS, RESULTS, STRUCTS, TRIMMED } from "./vulkan_names.ts";
import {
  attribute,
  type Declaration,
  declaration,
  type Element,
  lookUp,
  parseRegistry,
  select,
  symbolRow,
  tableModule,
} from "./xml.ts";

const C_TYPES: Readonly<Record<string, string>> = {
  void: "void",
  char: "u8",
  uint8_t: "u8",
  int: "i32",
  int32_t: "i32",
  uint32_t: "u32",
  uint64_t: "u64",
  size_t: "u64",
  float: "f32",
  VkBool32: "u32",
  VkDeviceSize: "u64",
  VkResult: "i32",
  HANDLE: "pointer",
  LPCWSTR: "pointer",
};
const BY_CATEGORY: Readonly<Record<string, string>> = {
  enum: "u32",
  bitmask: "u32",
  handle: "u64",
  funcpointer: "pointer",
};
const SIZES: Readonly<Record<string, number>> = {
  u8: 1,
  u32: 4,
  i32: 4,
  f32: 4,
  u64: 8,
  pointer: 8,
};

interface Layout {
  size: number;
  align: number;
  fields: [name: string, type: string, offset: number, length?: number][];
}

/** Newer registries describe Vulkan SC beside Vulkan. */
function forVulkan(element: Element): boolean {
  return (attribute(element, "api") || "vulkan").split(",").includes("vulkan");
}

function nameOf(element: Element): string {
  return attribute(element, "name") ||
    ([...select(element, "name"), ...select(element, "proto/name")][0]?.textContent ?? "");
}

function enumValue(element: Element, extension: string): string | undefined {
  const value = attribute(element, "value");
  const inverted = /^\(~(\d)U(LL)?\)$/.exec(value);
  if (inverted) {
    return inverted[2] ? "0xFFFFFFFFFFFFFFFFn" : String(0xFFFFFFFF - Number(inverted[1]));
  }
  if (value) return value;
  if (element.hasAttribute("bitpos")) return String(2 ** Number(attribute(element, "bitpos")));
  if (!element.hasAttribute("offset")) return undefined;
  const block = Number(attribute(element, "extnumber") || extension) - 1;
  return attribute(element, "dir") + (1e9 + block * 1000 + Number(attribute(element, "offset")));
}

function enumValues(registry: Element): Map<string, string> {
  const values = new Map<string, string>();
  const owners = ["enums", "feature", "extensions/extension"].flatMap((p) => select(registry, p));
  for (const owner of owners) {
    for (const each of [...select(owner, "enum"), ...select(owner, "require/enum")]) {
      const value = enumValue(each, attribute(owner, "number"));
      if (value !== undefined && forVulkan(each)) values.set(nameOf(each), value);
    }
  }
  return values;
}

/** The generated Vulkan modules, by file name. Layouts are those of every 64-bit ABI. */
export function generateVulkan(xml: string): Record<string, string> {
  const registry = parseRegistry(xml);
  const byName = (path: string): Map<string, Element> =>
    new Map(select(registry, path).filter(forVulkan).map((each) => [nameOf(each), each]));
  const types = byName("types/type");
  const commands = byName("commands/command");
  const values = enumValues(registry);
  const members = (name: string): Element[] =>
    select(lookUp(types, name), "member").filter(forVulkan);
  const scalar = ({ type, pointer }: Declaration): string | undefined =>
    pointer ? "pointer" : C_TYPES[type] ?? BY_CATEGORY[attribute(lookUp(types, type), "category")];

  function layoutOf(name: string): Layout {
    const layout: Layout = { size: 0, align: 1, fields: [] };
    for (const member of members(name).map(declaration)) {
      const type = scalar(member);
      const inner = type
        ? { size: SIZES[type], align: SIZES[type], fields: [] }
        : layoutOf(member.type);
      const bound = /\[(\w+)\]/.exec(member.text)?.[1];
      const size = inner.size * Number(bound ? values.get(bound) ?? bound : 1);
      const offset = Math.ceil(layout.size / inner.align) * inner.align;
      layout.size = offset + size;
      layout.align = Math.max(layout.align, inner.align);
      if (TRIMMED[name]?.includes(member.name) === false) continue;
      if (bound) layout.fields.push([member.name, "bytes", offset, size]);
      else if (type) layout.fields.push([member.name, type, offset]);
      else {
        for (const [path, kind, at, ...length] of inner.fields) {
          layout.fields.push([`${member.name}.${path}`, kind, offset + at, ...length]);
        }
      }
    }
    layout.size = Math.ceil(layout.size / layout.align) * layout.align;
    return layout;
  }

  function structRow(name: string): string {
    const { size, fields } = layoutOf(name);
    const sType = attribute(members(name)[0], "values");
    const rows = fields.map(([field, type, ...numbers]) => {
      const key = field.includes(".") ? `"${field}"` : field;
      return `    ${key}: ["${type}", ${numbers.join(", ")}],\n`;
    });
    const tag = sType ? `sType: ${lookUp(values, sType)}, ` : "";
    return `  ${name}: { size: ${size}, ${tag}fields: {\n${rows.join("")}  } },`;
  }

  return {
    "vulkan_symbols.ts": tableModule(
      "Deno symbol definitions of the Vulkan commands that the library uses. Handles are bigints.",
      "vkSymbols",
      COMMANDS.map((name) => {
        const command = lookUp(commands, name);
        const parameters = select(command, "param").filter(forVulkan).map(declaration);
        const head = declaration(select(command, "proto")[0]);
        return symbolRow(head, parameters, (each) => each.pointer ? "buffer" : scalar(each)!);
      }),
      " as const satisfies Deno.ForeignLibraryInterface",
    ),
    "vulkan_structs.ts": tableModule(
      "Layouts of the Vulkan structs that the library uses: each member's type and offset.",
      "vkStructs",
      STRUCTS.map(structRow),
      " as const",
    ),
    "vulkan_constants.ts": tableModule(
      "The Vulkan constants that the library uses, without the `VK_` prefix.",
      "VK",
      CONSTANTS.map((name) => `  ${name.slice(3)}: ${lookUp(values, name)},`),
      " as const",
    ),
    "vulkan_results.ts": tableModule(
      "The names of `VkResult` values.",
      "vkResultNames: Readonly<Record<string, string>>",
      RESULTS.map((name) => `  "${lookUp(values, name)}": "${name}",`),
      "",
    ),
  };
}
