/** The outline of each product, as an SVG path on a grid of 24 by 24. */
export const ICONS: Readonly<Record<string, string>> = {
  espresso: 'M4 9h13v5a5 5 0 0 1-5 5H9a5 5 0 0 1-5-5zM17 10h1.5a2.5 2.5 0 0 1 0 5H17M8 3v3M13 3v3',
  filter: 'M4 4h16l-5 9H9zM7 13h10M9 13l-2 6a1.5 1.5 0 0 0 1.5 2h7a1.5 1.5 0 0 0 1.5-2l-2-6',
  cold: 'M6 7h12l-1.5 14h-9zM6.5 12h11M12 17l2-14h4',
  kettle: 'M7 20h11l-2-11H9zM11 6h3M12.5 6v3M7.5 17C3 17 6 9 2 8M16.3 11H21v5',
  scale: 'M4 6h16M12 6v4M6 10h12l2 10H4zM10 14h4v3h-4z',
  timer: 'M12 21a7.5 7.5 0 1 1 0-15 7.5 7.5 0 0 1 0 15zM12 13.5l3-3M10 3h4M12 3v3',
};
