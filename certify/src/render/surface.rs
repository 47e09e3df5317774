//! Heatmaps of a surface: the first axis runs up, the second across, and the third through the
//! panels.

use crate::failure::Result;
use crate::render::curves::Curves;
use crate::render::heatmap::{Axis, Heatmap, Panel, Scale};
use crate::render::summary::{exact_setting, title};
use crate::report::surface::{SurfaceReport, SweptAxis, position};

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
    let axis = |swept: &SweptAxis| Axis {
        label: swept.symbol.clone(),
        values: swept.values.clone(),
    };
    let (y, x) = match &report.axes[..] {
        [first, second, ..] => (axis(first), axis(second)),
        _ => (
            Axis {
                label: String::new(),
                values: vec![0.0],
            },
            axis(&report.axes[0]),
        ),
    };
    let area = x.values.len() * y.values.len();
    let slices = report.axes.get(2).map_or(1, |axis| axis.values.len());
    let best = report
        .best
        .as_ref()
        .map(|best| position(&[area, slices], best.index));
    let marked = |slice: usize| {
        best.as_ref()
            .filter(|best| best[1] == slice)
            .map(|best| best[0])
    };
    let panel = |slice: usize| Panel {
        title: report.axes.get(2).map_or(String::new(), |axis| {
            format!(
                "{} = {}",
                axis.symbol,
                (axis.values[slice] * 1e6).round() / 1e6
            )
        }),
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
    let caption = format!(
        "{note} On {}. {}",
        report.problem,
        exact_setting(&report.algorithm, &report.parameters)
    );
    Heatmap {
        title,
        caption,
        quantity,
        x,
        y,
        scale,
        panels,
    }
    .draw()
}

/// How much loss or sleep a setting stands: it is stable while its curves are below the line.
fn against_loss(report: &SurfaceReport, axis: &SweptAxis) -> Result<String> {
    let own = title(&report.algorithm);
    let series = [
        (own.into(), Some(&report.rates)),
        ("its tracker".into(), report.tracker_rates.as_ref()),
        ("ADMM-GT".into(), report.admm_gt_rates.as_ref()),
    ];
    let along = |rates: &Vec<f64>| {
        axis.values
            .iter()
            .copied()
            .zip(rates.iter().map(|rate| rate.min(2.0)))
            .collect()
    };
    let astray = report
        .rates
        .iter()
        .zip(&report.stable)
        .any(|(rate, stable)| *rate < 1.0 && !stable)
        && report.tracker_rates.is_none();
    let note = if astray {
        "Under loss this method settles at the wrong point, whatever its rate."
    } else {
        "It is stable while it and its tracker are below 1."
    };
    Curves {
        title: format!(
            "How much {} {own} stands",
            if axis.name == "drop" { "loss" } else { "sleep" }
        ),
        caption: format!(
            "{note} On {}. {}",
            report.problem,
            exact_setting(&report.algorithm, &report.parameters)
        ),
        labels: [&axis.name, "mean-square rate"],
        series: series
            .into_iter()
            .filter_map(|(name, rates)| Some((name, along(rates?))))
            .collect(),
        limit: (
            "the edge of stability",
            along(&vec![1.0; axis.values.len()]),
        ),
    }
    .draw()
}

pub fn rates(report: &SurfaceReport) -> Result<String> {
    let kind = if report.faults.is_some() {
        "mean-square rate"
    } else {
        "rate"
    };
    if let [axis] = &report.axes[..]
        && axis.is_fault()
    {
        return against_loss(report, axis);
    }
    draw(
        report,
        format!("The {kind} of {}", title(&report.algorithm)),
        "Lower is faster.",
        "rate",
        Scale::Sequential,
        |cell| report.rates[cell],
    )
}

pub fn versus(report: &SurfaceReport, rivals: &[f64]) -> Result<String> {
    let note = "The rate of A2DMM-GT less that of ADMM-GT with the same γ, ρ, α and δ (at most 1): \
         A2DMM-GT is the faster where it is blue.";
    draw(
        report,
        "Where A2DMM-GT beats ADMM-GT".into(),
        note,
        "difference",
        Scale::Diverging,
        |cell| report.rates[cell] - rivals[cell].min(1.0),
    )
}
