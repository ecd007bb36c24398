const MAX_LENGTH = 40;

/** What is wrong with a city or a skill, if anything. */
export function textProblem(text: string): string | undefined {
  return text.length > MAX_LENGTH ? `Use at most ${MAX_LENGTH} characters.` : undefined;
}

/** What is wrong with a name, if anything. */
export function nameProblem(name: string): string | undefined {
  return name.trim() ? textProblem(name) : 'Enter a name.';
}
