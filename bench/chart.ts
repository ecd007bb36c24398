const WIDTH = 860;
const ROW = 26;
const TOP = 56;
const ONE = 470;
const DECADE = 100;

/** Draws ratios as bars on a logarithmic scale: to the right of 1x when ahead, to the left when behind. */
export function chart(bars: { label: string; ratio: number; text: string }[]): string {
  const height = TOP + bars.length * ROW + 12;
  const x = (ratio: number): number => Math.round(ONE + Math.log10(ratio) * DECADE);
  const grid = [0.1, 1, 10, 100, 1000].map(
    (ratio) =>
      `<path d="M${x(ratio)} ${TOP - 4}V${height - 10}" stroke="#d5d5e2"/><text x="${x(ratio)}" y="${TOP - 10}" text-anchor="middle">${ratio}x</text>`,
  );
  const rows = bars.map(({ label, ratio, text }, at) => {
    const y = TOP + at * ROW;
    const left = Math.min(ONE, x(ratio));
    const right = Math.max(ONE, x(ratio));
    return (
      `<text x="16" y="${y + 15}">${label}</text>` +
      `<rect x="${left}" y="${y + 2}" width="${right - left}" height="17" fill="${ratio < 1 ? '#b3261e' : '#5139d4'}"/>` +
      `<text x="${right + 6}" y="${y + 15}">${text}</text>`
    );
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${height}" font-family="system-ui, sans-serif" font-size="13" fill="#1b1b29">`,
    `<rect width="${WIDTH}" height="${height}" rx="8" fill="#fff"/>`,
    '<text x="16" y="26" font-size="15" font-weight="600">Speed against the fastest peer</text>',
    ...grid,
    ...rows,
    '</svg>\n',
  ].join('\n');
}
