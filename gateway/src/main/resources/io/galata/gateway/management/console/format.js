export const count = (number) => number.toLocaleString('en-US');

export const brief = (hex) => hex.slice(0, 10);

/** Validators share out the hues, but for red, which means trouble. Anyone else is grey. */
export function colourOf(address, validators) {
  const index = validators.indexOf(address);
  return index < 0 ? 'grey' : `oklch(77% 0.12 ${Math.round(80 + (290 * index) / validators.length)})`;
}

export function duration(millis) {
  if (millis < 1000) return `${Math.round(millis)} ms`;
  const seconds = millis / 1000;
  if (seconds < 10) return `${Number(seconds.toFixed(1))} s`;
  if (seconds < 120) return `${Math.round(seconds)} s`;
  if (seconds < 7200) return `${Math.round(seconds / 60)} min`;
  return seconds < 172800 ? `${Math.round(seconds / 3600)} h` : `${Math.round(seconds / 86400)} days`;
}

export const ago = (millis) => (millis < 2000 ? 'now' : `${duration(Math.floor(millis / 1000) * 1000)} ago`);

export function ether(wei) {
  const digits = wei.padStart(19, '0');
  const fraction = digits.slice(-18).replace(/0+$/, '');
  return `${count(BigInt(digits.slice(0, -18)))}${fraction && '.'}${fraction} ETH`;
}

/** The bytes as text, if they are UTF-8 with nothing in it that is invisible or could reorder the page's own. */
export function asText(hex) {
  const bytes = Uint8Array.from(hex.slice(2).match(/../g) ?? [], (pair) => parseInt(pair, 16));
  const text = new TextDecoder().decode(bytes).replace(/^\0+|\0+$/g, '');
  return text && !/[\p{C}\uFFFD]/u.test(text.replaceAll('\n', '')) ? text : null;
}
