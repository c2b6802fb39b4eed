// What a shader's preprocessed text declares. The driver reports only what the program still uses.

/** The value of an array's length, if it is a number or a constant that is one. */
function lengthOf(code: string, expression: string): number {
  if (/^\d+$/.test(expression)) return Number(expression);
  if (!/^\w+$/.test(expression)) return Infinity;
  const definition = new RegExp(`\\b${expression}\\b = (\\d+) ;`, "g");
  const values = Array.from(code.matchAll(definition), (match) => Number(match[1]));
  return values.length ? Math.max(...values) : Infinity;
}

/**
 * The uniforms and blocks in `code`, each with the most elements that it may have. Where the text
 * does not tell, that is `Infinity`.
 */
export function declaredInputs(code: string): Map<string, number> {
  const declared = new Map<string, number>();
  for (const [statement] of code.matchAll(/\b(?:uniform|buffer)\b(?:[^;{]|\{[^}]*\})*;/g)) {
    const declarators = statement.replace(/\{[^}]*\}/g, ";");
    for (const [, name = "", length] of declarators.matchAll(/(\w+)\s*(?:\[([^\]]*)\]|[,;=])/g)) {
      const most = lengthOf(code, length?.trim() ?? "");
      declared.set(name, Math.max(most, declared.get(name) ?? 0));
    }
  }
  return declared;
}

/** Whether `code` has `name`, or its last member, anywhere but in its declaration. */
export function isUsed(code: string, name: string): boolean {
  const word = /(\w+)(\[\d+\])?$/.exec(name)![1];
  return code.split(" ").filter((token) => token === word).length > 1;
}

/** The words before the type in the declaration of the image `name`. */
export function qualifiersOf(code: string, name: string): string[] {
  const statements = code.split(/[;}]/).map((each) =>
    each.replaceAll(/\[[^\]]*\]|= \w+/g, "").split(/\W+/)
  );
  const words = statements.find((each) => each.includes("uniform") && each.includes(name)) ?? [];
  return words.slice(
    0,
    Math.max(0, words.findLastIndex((word) => /^[iu]?image(\dD|Cube)/.test(word))),
  );
}
