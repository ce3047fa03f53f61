// A function for each `kind` in drawings.py. It takes what the recogniser gave, and one or two
// solutions, each a map from a variable's name to its values as text. It returns an element.

const PIECES = {
  rook: "M22 86v-9l9-7 2-31-7-6V16h11v8h7v-8h12v8h7v-8h11v17l-7 6 2 31 9 7v9z",
  queen:
    "M25 86v-9h50v9zM27 73 17 36l20 17 13-30 13 30 20-17-10 37z" +
    ["17 39", "50 27", "83 39"].map((tip) => `M${tip}a6.5 6.5 0 1 1 .1 0z`).join(""),
};

function drawBoard({ piece, size }, solutions) {
  const board = svg("svg", { class: "board", viewBox: `0 0 ${size} ${size}`, role: "img", "aria-label": `${piece}s on their board` });
  let dark = "";
  for (let row = 0; row < size; row++) {
    for (let column = 1 - (row % 2); column < size; column += 2) dark += `M${column} ${row}h1v1h-1z`;
    const columns = solutions.map((solution) => Number(solution.get("column")?.[row]));
    const shared = columns[0] === columns[1];
    columns.slice(0, shared ? 1 : 2).forEach((column, at) => {
      const transform = `translate(${column} ${row}) scale(.01)`;
      if (column >= 0) board.append(svg("path", { class: shared ? "piece" : `piece ${PICKS[at]}`, d: PIECES[piece], transform }));
    });
  }
  board.prepend(svg("path", { class: "dark", d: dark }));
  return board;
}

const DRAWINGS = { board: drawBoard, swimlanes: drawSwimlanes };
