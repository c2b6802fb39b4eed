// A shader's text as the compiler sees it. GL has no query for some of what a declaration says, and
// the text as written may say something else: in a dead branch, or behind a macro.

/** Whether the driver compiles these lines, which are only directives, with no error. */
export type Accepts = (directives: string) => boolean;

interface Macro {
  readonly parameters: readonly string[] | undefined;
  readonly body: readonly string[];
}

const TOKEN: RegExp = /\w+|##|\S/g;

/** The lines in branches that are taken. The driver decides, since it has macros of its own. */
function liveLines(lines: readonly string[], accepts: Accepts): string[] {
  const directives = lines.map((line) => /^\s*#(?!\s*version)/.test(line) ? line : "");
  const probe = (at: number): string =>
    directives.toSpliced(at + 1, 1, `#error\n${directives[at + 1] ?? ""}`.trimEnd()).join("\n");
  const taken: boolean[] = [];
  return lines.filter((line, at) => {
    const keyword = /^\s*#\s*(if|ifdef|ifndef|elif|else|endif)\b/.exec(line)?.[1];
    if (!keyword) return !taken.includes(false);
    if (!keyword.startsWith("if")) taken.pop();
    if (keyword !== "endif") taken.push(!taken.includes(false) && !accepts(probe(at)));
    return false;
  });
}

/** The arguments of the call whose parenthesis is at `start`, and where it ends. */
function argumentsAt(tokens: readonly string[], start: number): [string[][], number] {
  const values: string[][] = [[]];
  let at = start + 1;
  for (let depth = 0; at < tokens.length && (depth || tokens[at] !== ")"); at++) {
    const token = tokens[at]!;
    depth += token === "(" ? 1 : token === ")" ? -1 : 0;
    if (token === "," && !depth) values.push([]);
    else values.at(-1)!.push(token);
  }
  return [values, at];
}

/** `tokens` with their macros replaced, apart from those that are `active` already. */
function expand(
  tokens: readonly string[],
  macros: ReadonlyMap<string, Macro>,
  active: readonly string[] = [],
): string[] {
  const result: string[] = [];
  for (let at = 0; at < tokens.length; at++) {
    const name = tokens[at]!;
    const macro = active.includes(name) ? undefined : macros.get(name);
    if (!macro || (macro.parameters && tokens[at + 1] !== "(")) {
      result.push(name);
      continue;
    }
    let values: string[][] = [];
    if (macro.parameters) [values, at] = argumentsAt(tokens, at + 1);
    const body = macro.body.flatMap((token, index, all) => {
      const value = values[macro.parameters?.indexOf(token) ?? -1];
      if (!value) return [token];
      return all[index - 1] === "##" || all[index + 1] === "##"
        ? value
        : expand(value, macros, active);
    });
    const pasted: string[] = body.join(" ").replaceAll(/ ?## ?/g, "").match(TOKEN) ?? [];
    // The name of a macro with parameters may end the body, and its arguments follow the call.
    if (
      macros.get(pasted.at(-1)!)?.parameters && pasted.at(-1) !== name && tokens[at + 1] === "("
    ) {
      const [, end] = argumentsAt(tokens, at + 1);
      pasted.push(...tokens.slice(at + 1, end + 1));
      at = end;
    }
    for (const token of expand(pasted, macros, [...active, name])) result.push(token);
  }
  return result;
}

/** The tokens of `code`, which has compiled and has no comments, with one space between them. */
export function preprocess(code: string, accepts: Accepts): string {
  const joined = code.replaceAll(
    /^(?:.*\\\n)+.*/gm,
    (lines) => lines.replaceAll("\\\n", "") + lines.replaceAll(/[^\n]/g, ""),
  );
  const macros = new Map<string, Macro>();
  const parts: string[] = [];
  let text = "";
  for (const line of [...liveLines(joined.split("\n"), accepts), "#"]) {
    if (!/^\s*#/.test(line)) {
      text += ` ${line}`;
      continue;
    }
    parts.push(...expand(text.match(TOKEN) ?? [], macros).join(" ").match(/.+/) ?? []);
    text = "";
    const [, keyword, name, parameters, body] =
      /^\s*#\s*(define|undef)\s+(\w+)(?:\(([^)]*)\))?(.*)/.exec(line) ?? [];
    if (keyword === "undef") macros.delete(name!);
    else if (keyword) {
      macros.set(name!, {
        parameters: parameters?.split(",").map((each) => each.trim()),
        body: body!.match(TOKEN) ?? [],
      });
    }
  }
  return parts.join(" ");
}
