// Run inside a report: leave a list of what a reader would find wrong in the element "faults".
addEventListener("load", () => {
  const faults = [];
  const slack = 1.5; // pixels; a line's box is a little taller than its letters
  let labels = 0;
  for (const svg of document.querySelectorAll("svg")) {
    const frame = svg.getBoundingClientRect();
    const texts = [...svg.querySelectorAll("text")].map(t => [t.textContent, t.getBoundingClientRect()]);
    labels += texts.length;
    texts.forEach(([words, a], index) => {
      const outside = Math.max(frame.left - a.left, a.right - frame.right, frame.top - a.top, a.bottom - frame.bottom);
      if (outside > slack) faults.push(`cut off: ${words}`);
      if (Math.max(a.width, a.height) < 9) faults.push(`too small: ${words}`);
      for (const [others, b] of texts.slice(index + 1)) {
        const across = Math.min(a.right, b.right) - Math.max(a.left, b.left);
        const down = Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top);
        if (Math.min(across, down) > slack) faults.push(`overlap: ${words} | ${others}`);
      }
    });
  }
  for (const box of document.querySelectorAll("html, .wide, p, dd, h1")) {
    if (box.scrollWidth > box.clientWidth + slack) faults.push(`too wide: ${box.textContent.slice(0, 60)}`);
  }
  for (const image of document.images) if (!image.naturalWidth) faults.push(`broken: ${image.alt}`);
  for (const request of performance.getEntriesByType("resource")) faults.push(`loads: ${request.name}`);
  const report = document.createElement("pre");
  report.id = "faults";
  report.textContent = JSON.stringify({ faults, labels });
  document.body.append(report);
});
