import { DOMParser, type Element } from "npm:@xmldom/xmldom@0.9.12";

export type { Element };

/** Parses a Khronos registry and returns its root. */
export function parseRegistry(text: string): Element {
  return new DOMParser().parseFromString(text.replace(/^\uFEFF/, ""), "text/xml").documentElement!;
}

/** The elements reached from `parent` along a path of tag names such as `"commands/command"`. */
export function select(parent: Element, path: string): Element[] {
  return path.split("/").reduce(
    (found: Element[], tag: string) =>
      found.flatMap((each) => [...each.childNodes].filter((n) => n.nodeName === tag) as Element[]),
    [parent],
  );
}

/** An attribute's value, or `""`. */
export function attribute(element: Element, name: string): string {
  return element.getAttribute(name) ?? "";
}

/** A C declaration: a parameter, a member or a function's head. */
export interface Declaration {
  name: string;
  type: string;
  pointer: boolean;
  text: string;
}

/** Reads the declaration that `element` spells out. */
export function declaration(element: Element): Declaration {
  const text = [...element.childNodes].filter((node) => node.nodeName !== "comment")
    .map((node) => node.textContent).join("").replace(/\s+/g, " ").trim();
  return {
    name: select(element, "name")[0].textContent!,
    type: [...select(element, "ptype"), ...select(element, "type")][0]?.textContent ?? "void",
    pointer: text.includes("*"),
    text,
  };
}

/** One row of a symbol table, under its C prototype. */
export function symbolRow(
  head: Declaration,
  parameters: Declaration[],
  ffiType: (declared: Declaration, isResult: boolean) => string,
): string {
  const types = parameters.map((each) => `"${ffiType(each, false)}"`).join(", ");
  return `  // ${head.text}(${parameters.map((each) => each.text).join(", ")})\n` +
    `  ${head.name}: { parameters: [${types}], result: "${ffiType(head, true)}" },`;
}

/** The text of a generated module that exports one table. */
export function tableModule(doc: string, head: string, rows: string[], tail: string): string {
  return "// Generated from the Khronos registry by `deno task generate`. Do not edit.\n" +
    `// deno-fmt-ignore-file\n\n/** ${doc} */\n` +
    `export const ${head} = {\n${rows.join("\n")}\n}${tail};\n`;
}

/** `table[key]`, or an error that names what the generator does not know. */
export function lookUp<T>(table: ReadonlyMap<string, T>, key: string): T {
  const found = table.get(key);
  if (found === undefined) throw new Error(`Cannot generate the tables: ${key} is unknown`);
  return found;
}
