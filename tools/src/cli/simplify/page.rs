//! The report as a web page.

use std::io::{self, Write};

use quick_xml::escape::escape;

use super::plot::write_plot;
use super::summary::{Row, Summary};
use crate::cli::numbers::rounded;
use crate::cli::page::write_head;

pub fn write_page(summary: &Summary, out: &mut impl Write) -> io::Result<()> {
    write_head(&format!("Features of {}", summary.title), out)?;
    summary.lines().iter().try_for_each(|line| writeln!(out, "<p>{line}.</p>"))?;
    write_plot(summary, "Size", "data units", |cost| cost.size, out)?;
    write_plot(summary, "Deviation", "visible change in volume", |cost| cost.deviation, out)?;
    if !summary.ports.is_empty() {
        writeln!(
            out,
            "<h2>Ports</h2>\n<table>\n<tr><th>Position, mm<th>Direction<th class=n>Radius, mm"
        )?;
        for port in &summary.ports {
            let triple =
                |values: [f64; 3]| values.map(|it| rounded((it * 1e3).round() / 1e3)).join(", ");
            let direction = port.direction.map_or("given".to_owned(), triple);
            writeln!(
                out,
                "<tr><td>{}<td>{direction}<td class=n>{}",
                triple(port.position),
                rounded(port.radius)
            )?;
        }
        writeln!(out, "</table>")?;
    }
    let metric = if summary.rank == "fsc" { "feature shape complexity" } else { summary.rank };
    writeln!(out, "<h2>Features, ranked by {metric}</h2>\n<table>")?;
    writeln!(
        out,
        "<tr><th class=n>Rank<th>Part<th>Feature<th>Type<th>Sign<th class=n>Volume, mm³<th class=n>CV\
         <th class=n>CE<th class=n>FSC<th>Grounds<th>Fate"
    )?;
    summary.features.iter().try_for_each(|row| write_row(row, out))?;
    writeln!(out, "</table>\n</html>")
}

fn write_row(row: &Row, out: &mut impl Write) -> io::Result<()> {
    let Row { sign, rank, fate, .. } = row;
    let [cv, ce, fsc] = [row.cv, row.ce, row.fsc]
        .map(|share| if share < 1e-3 { format!("{share:.2e}") } else { format!("{share:.4}") });
    let below =
        row.lowest_lod.filter(|_| *fate == "removed").map(|lod| format!(" below {}", rounded(lod)));
    let reason = row.reason.as_ref().map(|reason| format!(": {}", escape(reason)));
    writeln!(
        out,
        "<tr class={fate}><td class=n>{rank}<td>{}<td>{}<td>{}<td>{sign}<td class=n>{}<td class=n>{cv}\
         <td class=n>{ce}<td class=n>{fsc}<td>{}<td>{fate}{}{}",
        escape(row.part),
        escape(row.name),
        escape(row.kind),
        rounded(row.volume),
        row.grounds.join(", "),
        below.unwrap_or_default(),
        reason.unwrap_or_default(),
    )
}
