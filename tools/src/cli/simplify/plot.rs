//! A quantity against the level of detail, for both metrics, as SVG.

use std::io::{self, Write};

use super::summary::{Cost, Summary};
use crate::cli::numbers::rounded;

/// The corners of the plotting area.
const LEFT: f64 = 56.0;
const RIGHT: f64 = 440.0;
const TOP: f64 = 34.0;
const BOTTOM: f64 = 254.0;
const TICKS: u32 = 5;

pub fn write_plot(
    summary: &Summary,
    name: &str,
    meaning: &str,
    share: impl Fn(Cost) -> f64,
    out: &mut impl Write,
) -> io::Result<()> {
    let all = summary.curve.iter().flat_map(|step| [step.fsc, step.volume]);
    let highest = round_up(100.0 * all.map(&share).fold(0.0, f64::max));
    let x = |lod: f64| RIGHT - (RIGHT - LEFT) * lod / 100.0;
    let y = |percent: f64| BOTTOM - (BOTTOM - TOP) * percent / highest;
    writeln!(out, "<figure><figcaption>{name}: {meaning}, % of the whole model's</figcaption>")?;
    writeln!(
        out,
        "<svg width=460 height=300 role=img aria-label=\"{name} against level of detail\">"
    )?;
    for tick in (0..=TICKS).map(|tick| f64::from(tick) / f64::from(TICKS)) {
        let (across, up) = (x(100.0 * tick), y(highest * tick));
        writeln!(
            out,
            "<path class=grid d=\"M{LEFT} {up:.1}H{RIGHT}M{across:.1} {TOP}V{BOTTOM}\"/>"
        )?;
        let (lod, percent) = (rounded(100.0 * tick), rounded(highest * tick));
        writeln!(out, "<text x={across:.1} y={} text-anchor=middle>{lod}</text>", BOTTOM + 17.0)?;
        writeln!(out, "<text x={} y={:.1} text-anchor=end>{percent}</text>", LEFT - 7.0, up + 4.0)?;
    }
    writeln!(
        out,
        "<text x={} y={} text-anchor=middle>Level of detail, %</text>",
        x(50.0),
        BOTTOM + 36.0
    )?;
    for level in &summary.levels {
        writeln!(out, "<path class=level d=\"M{:.1} {TOP}V{BOTTOM}\"/>", x(level.lod))?;
    }
    for (class, legend, left) in
        [("fsc", "Ranked by FSC", LEFT), ("volume", "Ranked by volume", x(55.0))]
    {
        let points = summary.curve.iter().map(|step| {
            let cost = if class == "fsc" { step.fsc } else { step.volume };
            format!("{:.1},{:.1}", x(step.lod), y(100.0 * share(cost)))
        });
        writeln!(
            out,
            "<polyline class={class} points=\"{}\"/>",
            points.collect::<Vec<_>>().join(" ")
        )?;
        writeln!(
            out,
            "<path class={class} d=\"M{left} 16h28\"/><text x={} y=20>{legend}</text>",
            left + 34.0
        )?;
    }
    writeln!(out, "</svg></figure>")
}

/// The next of 1, 2, 5, 10, 20 and so on.
fn round_up(value: f64) -> f64 {
    let power = 10_f64.powf(value.max(1e-3).log10().floor());
    let mut steps = [1.0, 2.0, 5.0].into_iter().map(|step| step * power);
    steps.find(|&step| step >= value * (1.0 - 1e-9)).unwrap_or(10.0 * power)
}
