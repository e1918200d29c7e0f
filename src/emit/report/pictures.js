// Each picture is zoomed with its buttons or with Ctrl and the wheel, and panned by dragging.
"use strict";
{
  const ZOOM_STEP = 1.4;
  // A picture starts as wide as the page, unless its text would then be too small to read.
  const SMALLEST_FIRST_SCALE = 0.6;

  /** @param {HTMLElement} frame @param {SVGSVGElement} svg */
  const equip = (frame, svg) => {
    const natural = svg.width.baseVal.value;
    const fitting = () => Math.min(1, (frame.clientWidth || natural) / natural);
    let scale = 1;

    /** @param {number} wanted */
    const zoom = (wanted) => {
      const middle = (frame.scrollLeft + frame.clientWidth / 2) / scale;
      const centre = (frame.scrollTop + frame.clientHeight / 2) / scale;
      scale = wanted;
      svg.style.width = `${natural * scale}px`;
      frame.scrollTo(middle * scale - frame.clientWidth / 2, centre * scale - frame.clientHeight / 2);
    };

    /** @param {string} label @param {() => number} wanted */
    const addButton = (label, wanted) => {
      const button = document.createElement("button");
      button.className = "zoom";
      button.textContent = label;
      button.onclick = () => zoom(wanted());
      frame.before(button);
    };
    addButton("Zoom in", () => scale * ZOOM_STEP);
    addButton("Zoom out", () => scale / ZOOM_STEP);
    addButton("Fit", fitting);

    frame.onwheel = (event) => {
      if (!event.ctrlKey) return;
      event.preventDefault();
      zoom(event.deltaY < 0 ? scale * ZOOM_STEP : scale / ZOOM_STEP);
    };
    frame.onpointermove = (event) => {
      if (event.buttons === 1 && event.pointerType === "mouse") frame.scrollBy(-event.movementX, -event.movementY);
    };
    zoom(Math.max(fitting(), SMALLEST_FIRST_SCALE));
    frame.scrollTo(0, 0);
  };

  for (const frame of document.querySelectorAll(".picture")) {
    const svg = frame.querySelector("svg");
    if (svg && frame instanceof HTMLElement) equip(frame, svg);
  }
}
