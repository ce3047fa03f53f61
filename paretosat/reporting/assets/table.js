// The rows that the ranges leave: a sorted table, a page at a time, and the same as CSV.

const PAGE_ROWS = 12;

/** As `solve --format csv` writes it: an apostrophe keeps a spreadsheet from running text. */
function csvText(text) {
  const inert = /^\s*[=+\-@]/.test(text) ? `'${text}` : text;
  // Some spreadsheets split at semicolons, which would start a new cell within the text.
  return /[",;]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

function downloadCsv(sorted) {
  const columns = [...objectives, ...decisions];
  const cell = (column, rank) => (rank < column.levels.length - (column.texts ?? 0) ? fullText(column, rank) : csvText(column.levels[rank]));
  const piece = (row) => (data.segmentColumns.length ? [segmentOf.get(row)?.segment.number ?? "", +isOpen(row)] : []);
  const proven = (row) => data.provenColumns.map(() => +!isCandidate(row));
  const lines = [
    [...columns.map((column) => csvText(column.name)), ...data.segmentColumns, ...data.provenColumns],
    ...sorted.map((row) => [...columns.map((column) => cell(column, column.ranks[row])), ...piece(row), ...proven(row)]),
  ];
  // Without the byte order mark, Excel does not take the file for UTF-8.
  const file = new Blob(["\ufeff", lines.map((line) => `${line.join(",")}\n`).join("")], { type: "text/csv" });
  const link = html("a", { href: URL.createObjectURL(file), download: "front.csv" });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

function setUpTable() {
  const table = byId("table");
  const columns = [{ name: "#", ranks: rows }, ...objectives, ...totals];
  if (candidateRows.length) columns.push({ name: "Proven", ranks: kinds });
  else if (data.weighted) columns.push({ name: "Weighted sum", ranks: kinds });
  const order = (column, row) => column.ranks[row] ?? segmentOf.get(row).segment.ends[0] + segmentOf.get(row).share;
  const findable = standing.whole ? "finds it" : "best of those found";
  const verdicts = candidateRows.length ? ["yes", "yes", "no, a candidate"] : data.weighted && ["never finds it", findable];
  let [key, rising, page, sorted] = [objectives[0], objectives[0].sense === "min", 0, []];

  const line = (row) => {
    const picked = PICKS[state.picked.indexOf(row)];
    const onkeydown = (event) => {
      if (event.key !== "Enter") return;
      const place = event.currentTarget.sectionRowIndex;
      pick(row);
      table.tBodies[0].rows[place].focus();
    };
    return html(
      "tr",
      { class: picked, tabindex: 0, onclick: () => pick(row), onkeydown },
      html("td", {}, rowName(row)),
      [...objectives, ...totals].map((column) => html("td", {}, valueAt(column, row))),
      verdicts ? html("td", {}, mark(kinds[row]), html("span", { class: "wordy" }, verdicts[kinds[row]])) : [],
      segments.length ? html("td", {}, partName(row)) : [],
    );
  };
  const turn = (pages) => {
    page += pages;
    const [start, end] = [page * PAGE_ROWS, Math.min(sorted.length, (page + 1) * PAGE_ROWS)];
    table.tBodies[0].replaceChildren(...sorted.slice(start, end).map(line));
    byId("page").textContent = end ? `${number(start + 1)}–${number(end)} of ${number(sorted.length)}` : "None in these ranges";
    byId("previous").disabled = !page;
    byId("next").disabled = end === sorted.length;
  };
  const sort = () => {
    sorted = [...state.shown].sort((a, b) => (order(key, a) - order(key, b)) * (rising ? 1 : -1));
    headings.forEach((cell, at) => (cell.ariaSort = columns[at] === key ? (rising ? "ascending" : "descending") : null));
    turn(-page);
  };
  const headings = columns.map((column) => {
    const onclick = () => {
      rising = column === key ? !rising : column.sense !== "max";
      key = column;
      sort();
    };
    return html("th", {}, html("button", { onclick }, column.name), limitOf(column));
  });

  table.tHead.append(html("tr", {}, headings, segments.length ? html("th", {}, "Part") : []));
  byId("previous").onclick = () => turn(-1);
  byId("next").onclick = () => turn(1);
  byId("download").onclick = () => downloadCsv(sorted);
  on("filter", sort);
  on("pick", () => turn(0));
}
