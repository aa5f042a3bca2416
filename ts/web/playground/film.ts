/** Records one pass of the viewer as a video, while it plays. */
import { create } from "../element/dom.js";
import type { Viewer } from "../element/viewer.js";

/** MP4 goes into any slide, but not every browser writes it. */
const TYPES = ["video/mp4;codecs=avc1", "video/webm;codecs=vp9", "video/webm", "video/mp4"];
const WIDTH = 1280;
const MARGIN = 16;
const TITLE = 34;

/** Draws the four panels as they are now, each under its title. */
function compose(film: HTMLCanvasElement, { panels, player }: Viewer, background: string): void {
  const pen = film.getContext("2d");
  if (!pen) return;
  const width = WIDTH / 2 - MARGIN;
  const rows = panels.rows.map((row) =>
    [...row.querySelectorAll("figure")].flatMap((figure) => {
      const picture = figure.querySelector("canvas");
      const parts = [...figure.querySelectorAll("b, .key:has(.ramp)")].map(
        ({ children, textContent }) =>
          children.length > 0
            ? `from ${children[0].textContent} to ${children[2].textContent}`
            : textContent,
      );
      return picture
        ? { picture, title: parts.join(", "), height: (width * picture.height) / picture.width }
        : [];
    }),
  );
  // An encoder wants an even size that stays as it is.
  if (film.width !== WIDTH) {
    const height = rows.reduce((sum, [first]) => sum + TITLE + first.height, TITLE + MARGIN);
    film.width = WIDTH;
    film.height = 2 * Math.round(height / 2);
  }
  pen.fillStyle = background;
  pen.fillRect(0, 0, film.width, film.height);
  Object.assign(pen, {
    fillStyle: getComputedStyle(panels.maps.f).color,
    font: "600 18px system-ui, sans-serif",
    textAlign: "center",
  });
  pen.fillText(`t = ${player.frame?.t.toFixed(2) ?? ""}`, WIDTH / 2, TITLE - 8);
  let top = TITLE;
  for (const row of rows) {
    row.forEach(({ picture, title, height }, n) => {
      pen.fillText(title, MARGIN + (n + 0.53) * width, top + TITLE - 8);
      pen.drawImage(picture, MARGIN + n * width, top + TITLE, width, height);
    });
    top += TITLE + row[0].height;
  }
}

/** @param signal Gives the recording up, as when the run is changed. */
export async function recordFilm(
  viewer: Viewer,
  background: string,
  signal: AbortSignal,
): Promise<Blob> {
  const mimeType =
    "MediaRecorder" in globalThis && TYPES.find((type) => MediaRecorder.isTypeSupported(type));
  if (!mimeType) throw new Error("This browser cannot record a film; save the figures instead.");
  const film = create("canvas");
  const parts = [] as Blob[];
  const { player } = viewer;
  const playUntil = async (isReached: () => boolean): Promise<void> => {
    do {
      await new Promise(requestAnimationFrame);
      if (player.error) throw player.error;
      if (signal.aborted) throw new Error("The run was changed, so the film was given up.");
      if (player.frame) compose(film, viewer, background);
    } while (!isReached());
  };
  viewer.reset();
  await playUntil(() => player.frame?.t === 0);

  const stream = film.captureStream(30);
  const recorder = new MediaRecorder(stream, { mimeType, videoBitsPerSecond: 5e6 });
  recorder.ondataavailable = ({ data }) => parts.push(data);
  const stopped = new Promise((resolve) => (recorder.onstop = resolve));
  recorder.start();
  player.play();
  try {
    await playUntil(() => player.frame?.t === player.runInfo?.end);
  } finally {
    recorder.stop();
    for (const track of stream.getTracks()) track.stop();
  }
  await stopped;
  return new Blob(parts, { type: mimeType.split(";")[0] });
}
