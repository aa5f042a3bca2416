/** Colours that readers with any kind of colour blindness can tell apart. */

/** From Okabe and Ito's palette. Lines differ in their dashes too, for print in grey. */
export const lineColours = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];

/** Nine even stops of the viridis map of van der Walt and Smith. */
const viridisStops = [
  0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725,
];

/** From blue through white to red, for values of either sign. */
const divergingStops = [0x12407f, 0x2f7cb8, 0x93c1de, 0xf7f7f5, 0xf2ab86, 0xd05a43, 0x8a1226];

/** Red, green and blue at a share from 0 to 1 of a colour scale. */
function colourAt(stops: number[], share: number): number[] {
  const place = Math.min(Math.max(share || 0, 0), 1) * (stops.length - 1);
  const low = stops[Math.floor(place)];
  const high = stops[Math.ceil(place)];
  return [16, 8, 0].map((shift) => {
    const from = (low >> shift) & 0xff;
    const to = (high >> shift) & 0xff;
    return Math.round(from + (place % 1) * (to - from));
  });
}

export const viridis = colourAt.bind(undefined, viridisStops);
export const diverging = colourAt.bind(undefined, divergingStops);

export function viridisText(share: number): string {
  return `rgb(${viridis(share).join(",")})`;
}
