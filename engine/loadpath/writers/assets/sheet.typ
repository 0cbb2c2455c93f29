// The look of a PDF sheet. writers/pdf/body.py appends a call to one of these functions for each block.
#let ink = rgb("1c2330")
#let gray = rgb("5d6675")
#let faint = rgb("d9dde3")
#let stripe = rgb("f5f6f8")
#let accent = rgb("1f4e86")
#let tones = (
  governs: (accent, rgb("e3ecf8")),
  pass: (rgb("1d6b45"), rgb("e0f2e8")),
  fail: (white, rgb("b3261e")),
  caution: (rgb("8a5a00"), rgb("fdf0d0")),
)
#let (label-width, lead-width, clause-width) = (140pt, 34pt, 62pt)

#let quiet(body) = text(gray, size: 0.9em, body)
#let capitals(size, tint, body) = text(size: size, fill: tint, tracking: 0.06em, upper(body))
#let anchor(name) = [#metadata(none)#label(name)]
#let to(name, body) = link(label(name), body)
#let tall(body) = box(inset: (y: 0.5pt), {
  set text(top-edge: "bounds", bottom-edge: "bounds")
  body
})
#let tag(tone, words) = box(
  fill: tones.at(tone).last(), radius: 1.5pt, inset: (x: 2.5pt), outset: (y: 2pt),
  strong(capitals(6.3pt, tones.at(tone).first(), words)),
)
#let passed(words) = text(7pt, tones.pass.first(), weight: "bold", upper(words))
#let gauge(ratio, tone) = box(width: 45pt, height: 4.5pt, {
  place(rect(width: 36pt, height: 100%, fill: faint))
  place(rect(width: 36pt * ratio, height: 100%, fill: if tone == "fail" { tones.fail.last() } else { tones.pass.first() }))
})

#let contents = context {
  let chapters = query(heading.where(level: 1))
  let entry(chapter) = link(chapter.location(), grid(
    columns: (1fr, auto), column-gutter: 4pt, par(hanging-indent: 13pt, leading: 0.35em, chapter.body),
    text(gray, str(chapter.location().page())),
  ))
  if counter(page).final().first() > 4 {
    set text(size: 8.5pt)
    let shares = chapters.chunks(calc.ceil(chapters.len() / 3))
    block(above: 11pt, breakable: false, {
      block(below: 5pt, text(9.2pt, strong[Contents]))
      grid(columns: (1fr,) * 3, column-gutter: 22pt, ..shares.map(share => stack(spacing: 4.5pt, ..share.map(entry))))
    })
  }
}

#let sheet(kind, title, particulars, paper, letterhead, body) = {
  set document(title: title + ": " + kind, date: none)
  set text(font: "Libertinus Serif", size: 8.8pt, fill: ink, lang: "en", number-width: "tabular")
  set par(leading: 0.45em, spacing: 0.6em)
  show math.equation: set text(
    font: ((name: "Libertinus Serif", covers: regex("[0-9A-Za-z.%°²³⁴⁶\u{a0}-\u{d6}\u{d8}-\u{f6}\u{f8}-\u{24f} ]")), "New Computer Modern Math"),
    weight: 400,
  )
  show heading: it => it.body
  let margin-note(left, right) = text(8pt, gray, grid(columns: (1fr, auto), column-gutter: 1em, left, right))
  set page(
    paper: paper,
    margin: (x: if paper == "a4" { 34pt } else { 42pt }, top: 48pt, bottom: 38pt),
    header: context if here().page() > 1 {
      let started = query(heading.where(level: 1)).filter(it => it.location().page() < here().page() or (
        it.location().page() == here().page() and it.location().position().y < 74pt
      ))
      margin-note(title, if started != () { started.last().body })
      v(-2pt)
      line(length: 100%, stroke: 0.4pt + faint)
    },
    footer: context margin-note(
      particulars.slice(-2).map(pair => pair.join(": ")).join("   ·   "),
      [Page #here().page() of #counter(page).final().first()],
    ),
  )
  let titled = {
    block(width: 100%, stroke: (top: 2.2pt + accent), inset: (top: 8pt), below: 9pt, {
      capitals(8pt, accent, kind)
      block(above: 7pt, text(18pt, strong(title)))
    })
    block(width: 100%, stroke: (y: 0.5pt + faint), inset: (y: 5pt), below: 9pt, {
      set par(leading: 7pt)
      let entry((name, value)) = box(stack(spacing: 4pt, capitals(6.3pt, gray, name), value))
      particulars.map(entry).join(h(22pt, weak: true))
    })
  }
  if letterhead == none { titled } else {
    let (firm, address, logo) = letterhead
    let mark = if logo != none { pad(right: 10pt, image(bytes(logo.first()), format: "svg", width: logo.last())) }
    let named = text(12pt, strong(firm)) + linebreak() + text(8.5pt, gray, address.join(linebreak()))
    let seal = rect(width: 100%, height: 144pt, stroke: 0.5pt + faint, capitals(6.3pt, gray, "Seal"))
    let office = block(below: 8pt, grid(columns: (auto, 1fr), align: horizon, mark, named))
    grid(columns: (1fr, 144pt), column-gutter: 12pt, office + titled, seal)
  }
  body
}

// Shrunk to the rest of the page, unless it would then be too small to read.
#let fitted(body) = context {
  let (width, room) = (page.width - 2 * here().position().x, page.height - here().position().y - 64pt)
  let at(factor) = block(width: width / factor, body)
  let factor = range(100, 55, step: -5).map(n => n / 100).find(f => f * measure(at(f)).height <= room.to-absolute())
  if factor in (none, 1.0) { body } else { block(width: width, scale(factor * 100%, origin: top + left, reflow: true, at(factor))) }
}

#let part(level, number, title, aside) = {
  let named = heading(level: level, outlined: level < 3, if number == "" { title } else [#number#"\u{2002}"#title])
  let titled = [#box(named)#h(1fr)#text(gray, aside)]
  if level == 1 {
    block(width: 100%, above: 14pt, below: 5pt, sticky: true, stroke: (bottom: 0.9pt + accent), inset: (bottom: 4pt), {
      show heading: set text(12pt, accent)
      titled
    })
  } else if level == 2 {
    show heading: set text(10pt, accent)
    block(width: 100%, above: 9pt, below: 3.5pt, sticky: true, titled)
  } else {
    block(width: 100%, above: 5pt, below: 0pt, sticky: true, fill: rgb("f1f3f6"), inset: 3pt, text(8.8pt, strong(title)))
  }
}

#let paragraph(body, is-quiet, leads) = block(spacing: 7pt, sticky: leads, if is-quiet { text(8pt, gray, par(leading: 0.4em, body)) } else { body })

// Boxes side by side share the baseline of their first lines, which the cells of a grid would not.
#let step(anchor, name, case, lines, stays) = block(
  sticky: stays,
  width: 100%, spacing: 0pt, inset: (top: if name == "" { 1pt } else { 2.3pt }, bottom: 2.4pt), breakable: false,
  stroke: (top: if name != "" { 0.3pt + faint }),
  {
    box(width: label-width, text(8.2pt, par(leading: 0.34em, {
      let said = text(8pt, gray, emph(case))
      if case.len() == 1 {
        box(width: 100% - 10pt, anchor + name) + box(width: 7pt, align(right, said))
      } else {
        anchor + name + if case != "" { if name == "" { h(8pt) } else { [ ] } + box(said) }
      }
    })))
    box(width: 100% - label-width, for (lead, body, clause, is-aside, remark) in lines {
      let small(it) = if is-aside { text(8pt, gray, it) } else { it }
      block(spacing: 3.7pt, {
        box(width: lead-width, inset: (right: 2.6pt), align(right, small(lead)))
        box(width: 100% - lead-width - if clause != () { clause-width } else { 14pt }, small({
          body
          if remark != none { [ ] + h(0.9em, weak: true) + text(8pt, gray, remark) }
        }))
        if clause != () {
          let clauses = clause.map(box).join([ ])
          box(width: clause-width, align(right, par(leading: 0.3em, text(7.8pt, accent, clauses))))
        }
      })
    })
  },
)

// A group's name, in a row that continues it just under the heading at the top of a page. It takes no room.
#let again(name, head-lines) = context if here().position().y < 60pt + 9pt * head-lines {
  place(box(height: 1em, width: 100%, clip: true, outset: (y: 2pt), quiet(name)))
}

// A `fixed` table has rows of one line, and its padding is a gutter: both save memory.
#let listing(caption, columns, cells, legend, widths, padding, fixed: false) = block(
  above: 8pt, below: 8pt, breakable: cells.len() > 8 * columns.len(),
  {
    set text(8.2pt)
    set par(leading: 0.38em)
    if caption != "" { block(sticky: true, below: 4.5pt, text(9.2pt, strong(caption))) }
    let head((title, beneath, _)) = table.cell(inset: (y: 3pt), align: if fixed { top } else { auto }, title + if beneath != "" { linebreak() + quiet(beneath) })
    table(
      columns: widths,
      align: columns.map(column => if column.last() { right } else { left } + if fixed { horizon } else { top }),
      ..if fixed { (rows: (auto, 11pt), inset: 0pt, column-gutter: padding) } else { (inset: (x: padding, y: 2.3pt)) },
      stroke: none,
      fill: (x, y) => if y > 0 and calc.even(y) { stripe },
      table.header(table.hline(stroke: 0.6pt + ink), ..columns.map(head), table.hline(stroke: 0.4pt + gray)),
      ..cells,
      table.hline(stroke: 0.6pt + ink),
    )
    if legend != none { block(above: 4.5pt, text(7.8pt, gray, legend)) }
  },
)

#let figures(drawn) = block(width: 100%, spacing: 8pt, sticky: drawn.first().at(2) == "", {
  set align(center)
  set par(leading: 8pt)
  set text(costs: (widow: 0%, orphan: 0%))
  let one((svg, width, caption, notes)) = box(width: width, {
    set par(leading: 0.4em)
    if caption != "" { block(text(8pt, strong(caption) + if notes != "" { linebreak() + quiet(notes) })) }
    block(above: 3pt, image(bytes(svg), format: "svg", width: 100%, alt: caption))
  })
  drawn.map(one).join(h(8pt, weak: true))
})

#let beside(table, other, width) = block(spacing: 8pt, breakable: false, grid(columns: (1fr, width), column-gutter: 10pt, table, other))
