// Lays out the blocks that rendering.py sends. They arrive as JSON, so no text is ever read as markup.
#let doc = json(bytes(sys.inputs.doc))
#let navy = rgb("#14324f")
#let grey = rgb("#525e6b")

#set document(title: doc.title)
#set text(font: "Libertinus Serif", size: if doc.wide { 9pt } else { 11pt }, lang: "en")
#set page(
  paper: "us-letter",
  flipped: doc.wide,
  margin: if doc.wide { 0.6in } else { 1in },
  footer: context text(8pt, grey)[#doc.footer #h(1fr) #counter(page).display("1 of 1", both: true)],
)
#set table(stroke: (_, y) => (bottom: 0.4pt + luma(205)), inset: (x: 4pt, y: 3.5pt))
#show heading: set text(navy)
#show heading: set block(above: 1.4em, below: 0.7em)

#text(19pt, navy, weight: "bold", doc.title)
#v(-0.6em)
#text(grey, doc.subtitle)
#line(length: 100%, stroke: 0.8pt + navy)

#for part in doc.blocks {
  if part.kind == "heading" {
    heading(level: 2, part.text)
  } else if part.kind == "text" {
    par(part.text)
  } else if part.kind == "pairs" {
    table(columns: (1fr, 2fr), ..part.rows.map(row => (text(grey, row.at(0)), row.at(1))).flatten())
  } else if part.kind == "table" {
    set text(size: if part.header.len() > 10 { 7.5pt } else { 1em })
    table(
      columns: part.widths.map(width => width * 1fr),
      align: (x, _) => if part.numeric.at(x) { right } else { left },
      table.header(..part.header.map(name => text(weight: "bold", name))),
      ..part.rows.flatten(),
    )
  } else if part.kind == "bars" {
    let bar(row) = (row.at(0), box(width: row.at(2) * 85%, height: 0.75em, fill: rgb("#1a5a96")) + h(4pt) + row.at(1))
    grid(columns: (1fr, 3fr), gutter: 6pt, ..part.rows.map(bar).flatten())
  }
}
