// What a shader's text declares. The driver reports only what the compiled program still uses.

/** The value of an array's length, if it is a number or a constant that is one. */
function lengthOf(code: string, expression: string): number {
  if (/^\d+$/.test(expression)) return Number(expression);
  if (!/^\w+$/.test(expression)) return Infinity;
  const definition = new RegExp(`\\b${expression}\\b[ \\t=]+(\\d+)[ \\t]*[;\\n]`, "g");
  const values = Array.from(code.matchAll(definition), (match) => Number(match[1]));
  return values.length ? Math.max(...values) : Infinity;
}

/**
 * The uniforms and blocks in `code`, which has no comments, each with the most elements that it may
 * have. The preprocessor is not run, so where the text does not tell, that is `Infinity`.
 */
export function declaredInputs(code: string): Map<string, number> {
  const declared = new Map<string, number>();
  for (const [statement] of code.matchAll(/\b(?:uniform|buffer)\b(?:[^;{]|\{[^}]*\})*;/g)) {
    const declarators = statement.replace(/\{[^}]*\}/g, ";");
    for (const [, name, length] of declarators.matchAll(/(\w+)\s*(?:\[([^\]]*)\]|[,;=])/g)) {
      const most = lengthOf(code, length?.trim() ?? "");
      declared.set(name, Math.max(most, declared.get(name) ?? 0));
    }
  }
  return declared;
}

/** The words before the type in the declaration of the image `name`. */
export function qualifiersOf(code: string, name: string): string[] {
  const statements = code.split(/[;}]/).map((each) => each.split(/\W+/));
  const words = statements.find((each) => each.includes("uniform") && each.includes(name)) ?? [];
  return words.slice(
    0,
    Math.max(0, words.findLastIndex((word) => /^[iu]?image(\dD|Cube)/.test(word))),
  );
}
