(() => {
  const get = (id) => document.getElementById(id);
  const { surface, colours } = JSON.parse(get("surface-data").textContent);
  const [rows, columns, slices] = surface.axes;
  const [slider, canvas, pen] = [get("slice"), get("cells"), get("cells").getContext("2d")];
  const [left, top, width, height] = [110, 10, 720, 740];
  const [cellWidth, cellHeight] = [width / columns.values.length, height / rows.values.length];
  const stableRates = surface.rates.filter((_, cell) => surface.stable[cell]);
  const [low, high] = stableRates.length ? [Math.min(...stableRates), Math.max(...stableRates)] : [0, 1];
  const cellAt = (row, column) => (row * columns.values.length + column) * slices.values.length + Number(slider.value);
  const colour = (share) => colours[Math.round(share * (colours.length - 1)) || 0];
  const text = (words, x, y, align) => {
    Object.assign(pen, { fillStyle: "#000", font: "28px sans-serif", textAlign: align, textBaseline: "middle" });
    pen.fillText(words, x, y);
  };

  function draw() {
    pen.clearRect(0, 0, canvas.width, canvas.height);
    rows.values.forEach((value, row) => {
      const y = top + height - (row + 1) * cellHeight;
      columns.values.forEach((_, column) => {
        const cell = cellAt(row, column);
        pen.fillStyle = surface.stable[cell] ? colour((surface.rates[cell] - low) / (high - low)) : "#bebebe";
        pen.fillRect(left + column * cellWidth, y, cellWidth + 1, cellHeight + 1);
      });
      if (row % 3 === 0) text(value, left - 8, y + cellHeight / 2, "right");
    });
    columns.values.forEach((value, column) => {
      if (column % 3 === 0) text(value, left + (column + 0.5) * cellWidth, top + height + 28, "center");
    });
    text(columns.symbol, left + width / 2, top + height + 72, "center");
    text(rows.symbol, 14, top + height / 2 + cellHeight, "center");
    colours.forEach((shade, level) => {
      pen.fillStyle = shade;
      pen.fillRect(850, 520 - level * 14, 28, 15);
    });
    text("rate", 850, 36, "left");
    text(high.toFixed(4), 886, 80, "left");
    text(low.toFixed(4), 886, 526, "left");
    text("unstable", 886, 604, "left");
    pen.fillStyle = "#bebebe";
    pen.fillRect(850, 590, 28, 28);
    get("slice-label").textContent = `Slice: ${slices.symbol} = ${slices.values[slider.value]}`;
    get("readout").textContent = "Point at a cell, or tap it, to read its rate.";
  }

  function read(event) {
    const box = canvas.getBoundingClientRect();
    const column = Math.floor((((event.clientX - box.left) * canvas.width) / box.width - left) / cellWidth);
    const row = Math.floor((top + height - ((event.clientY - box.top) * canvas.height) / box.height) / cellHeight);
    if (!(row in rows.values && column in columns.values)) return;
    const cell = cellAt(row, column);
    const place = [[rows, row], [columns, column], [slices, slider.value]].map(([axis, k]) => `${axis.symbol} = ${axis.values[k]}`);
    get("readout").textContent = `${place.join(", ")}: rate ${surface.rates[cell].toFixed(6)}${surface.stable[cell] ? "" : " (unstable)"}`;
  }

  slider.max = slices.values.length - 1;
  slider.value = Math.floor(slices.values.length / 2);
  slider.addEventListener("input", draw);
  canvas.addEventListener("pointermove", read);
  canvas.addEventListener("pointerdown", read);
  get("explorer").hidden = false;
  draw();
})();
