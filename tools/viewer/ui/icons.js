const CUBE = "M10 2.5l6.5 3.7v7.6L10 17.5l-6.5-3.7V6.2z";
const EYE = "M2 10c2-3.4 4.7-5 8-5s6 1.6 8 5c-2 3.4-4.7 5-8 5s-6-1.6-8-5z";

/** Strokes on a square of 20. */
const PATHS = {
  arrow: "M8 6l4 4-4 4",
  close: "M5.5 5.5l9 9m0-9l-9 9",
  cube: `${CUBE}M3.5 6.2L10 10l6.5-3.8M10 10v7.5`,
  edges: "M6 4h8M6 16h8M4 6v8M16 6v8M2.5 2.5h3v3h-3zM14.5 2.5h3v3h-3zM2.5 14.5h3v3h-3zM14.5 14.5h3v3h-3z",
  edit: "M4 16l.7-3.2L13.5 4 16 6.5l-8.8 8.8z",
  explode: "M8 8h4v4H8zM3 6.5V3h3.5M3 3l3 3M17 6.5V3h-3.5M17 3l-3 3M3 13.5V17h3.5M3 17l3-3M17 13.5V17h-3.5M17 17l-3-3",
  eye: `${EYE}M8 10a2 2 0 1 0 4 0 2 2 0 1 0-4 0`,
  fit: "M3 7V3h4M13 3h4v4M17 13v4h-4M7 17H3v-4M7.5 7.5h5v5h-5z",
  flip: "M4 7h12l-3-3M16 13H4l3 3",
  ghost: "M3 3h10v10H3zM16 7h1v1m0 3v2m0 3v1h-1m-3 0h-2m-3 0H7v-1",
  help: "M2.5 10a7.5 7.5 0 1 0 15 0 7.5 7.5 0 1 0-15 0M7.8 8a2.2 2.2 0 1 1 3.2 2c-.7.4-1 .8-1 1.5M10 14v.1",
  hidden: `${EYE}M4 16.5l12-13`,
  isolate: "M4.5 10a5.5 5.5 0 1 0 11 0 5.5 5.5 0 1 0-11 0M10 2v4m0 8v4M2 10h4m8 0h4",
  label: "M3 4h14v9H9.5L6 16.5V13H3zM6.5 7.2h7M6.5 9.9h4",
  measure: "M2 13.5L13.5 2 18 6.5 6.5 18zM5.2 10.3l1.8 1.8M7.8 7.7l2.4 2.4M10.4 5.1l1.8 1.8",
  panel: "M3 4h14v12H3zM8 4v12",
  perspective: "M3 3l14 3.5v7L3 17zM3 10h14M11 5v10",
  pointer: "M5 3l10.5 7.5-4.8 1L8.3 16z",
  section: "M3.5 3.5h13v13h-13zM3.5 10L10 3.5M3.5 16.5l13-13M10 16.5l6.5-6.5",
  trash: "M4 6h12M8 6V3.5h4V6M5.5 6l.7 10.5h7.6L14.5 6",
};

/** @typedef {keyof typeof PATHS} IconName */

/** @param {IconName} name */
export function icon(name) {
  const [svg, path] = ["svg", "path"].map((tag) => document.createElementNS("http://www.w3.org/2000/svg", tag));
  svg.setAttribute("viewBox", "0 0 20 20");
  svg.setAttribute("aria-hidden", "true");
  path.setAttribute("d", PATHS[name]);
  svg.append(path);
  return svg;
}
