/** A name as it is or, if it is taken, with the first free number after it. */
export function uniqueName(name: string, isTaken: (name: string) => boolean): string {
  let unique = name;
  for (let count = 2; isTaken(unique); count++) unique = `${name} ${count}`;
  return unique;
}
