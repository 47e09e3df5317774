//! Heatmaps of a surface: the first axis runs up, the second across, and the third through the panels.

use super::surface::{SurfaceReport, SweptAxis, position};
use crate::failure::Result;
use crate::render::heatmap::{Axis, Heatmap, Panel, Scale};
use crate::render::summary::{exact_setting, title};

/// With more slices than this, evenly spaced ones are drawn, and the best cell's.
const MOST_PANELS: usize = 60;

fn draw(
    report: &SurfaceReport,
    title: String,
    note: &str,
    quantity: &'static str,
    scale: Scale,
    value: impl Fn(usize) -> f64,
) -> Result<String> {
    let axis = |swept: &SweptAxis| Axis { label: swept.symbol.clone(), values: swept.values.clone() };
    let (y, x) = match &report.axes[..] {
        [first, second, ..] => (axis(first), axis(second)),
        _ => (Axis { label: String::new(), values: vec![0.0] }, axis(&report.axes[0])),
    };
    let (area, slices) = (x.values.len() * y.values.len(), report.axes.get(2).map_or(1, |axis| axis.values.len()));
    let best = report.best.as_ref().map(|best| position(&[area, slices], best.index));
    let marked = |slice: usize| best.as_ref().filter(|best| best[1] == slice).map(|best| best[0]);
    let panel = |slice: usize| Panel {
        title: report
            .axes
            .get(2)
            .map_or(String::new(), |axis| format!("{} = {}", axis.symbol, (axis.values[slice] * 1e6).round() / 1e6)),
        values: (0..area)
            .map(|place| place * slices + slice)
            .map(|cell| report.stable[cell].then(|| value(cell)))
            .collect(),
        marked: marked(slice).filter(|_| scale == Scale::Sequential),
    };
    let panels = (0..slices)
        .filter(|&slice| slice % slices.div_ceil(MOST_PANELS) == 0 || marked(slice).is_some())
        .map(panel)
        .collect();
    let caption = format!("{note} On {}. {}", report.problem, exact_setting(&report.algorithm, &report.parameters));
    Heatmap { title, caption, quantity, x, y, scale, panels }.draw()
}

pub fn rates(report: &SurfaceReport) -> Result<String> {
    draw(
        report,
        format!("The rate of {}", title(&report.algorithm)),
        "Lower is faster.",
        "rate",
        Scale::Sequential,
        |cell| report.rates[cell],
    )
}

pub fn versus(report: &SurfaceReport, rivals: &[f64]) -> Result<String> {
    let note = "The rate of A2DMM-GT less that of ADMM-GT with the same γ, ρ, α and δ (at most 1): A2DMM-GT is the faster where it is blue.";
    draw(report, "Where A2DMM-GT beats ADMM-GT".into(), note, "difference", Scale::Diverging, |cell| {
        report.rates[cell] - rivals[cell].min(1.0)
    })
}
