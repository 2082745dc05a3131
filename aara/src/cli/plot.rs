//! `aara plot`.

use super::worst::SearchFlags;
use super::{Common, MOST_SIZE, Outcome, Status, at_least, check, output, up_to};
use crate::base::wording::shortened;
use crate::run::worst::{Searcher, Unfit};
use plotters::prelude::*;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Plot {
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    search: SearchFlags,
    /// The SVG file to write
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// The largest size to draw
    #[arg(long, value_name = "N", default_value_t = 16, value_parser = up_to(MOST_SIZE))]
    size: usize,
}

const MOST_SIZES: usize = 24;
const RANDOM_RUNS: usize = 8;

const BOUND: RGBColor = RGBColor(0x00, 0x72, 0xB2);
const WORST: RGBColor = RGBColor(0xD5, 0x5E, 0x00);
const TYPICAL: RGBColor = RGBColor(0x70, 0x70, 0x70);

/// Points of size and cost.
#[derive(Default)]
struct Series {
    bound: Vec<(f64, f64)>,
    worst: Vec<(f64, f64)>,
    typical: Vec<(f64, f64)>,
}

impl Plot {
    pub(super) fn execute(&self) -> Outcome {
        if self.output.extension().is_some_and(|extension| !extension.eq_ignore_ascii_case("svg")) {
            return Err(format!(
                "a plot is SVG: write `-o {}`",
                self.output.with_extension("svg").display()
            ));
        }
        let checked = check(&self.common.file, None)?;
        let (program, conclusion) =
            checked.analyse_one(&self.search.function, self.common.options())?;
        let series = self.measure(&mut self.search.searcher(&program, &conclusion)?)?;
        let formula = conclusion
            .bound
            .as_ref()
            .map(|bound| format!("bound: {}", shortened(&bound.shown().closed.to_string(), 80)));
        let svg = self
            .draw(&series, formula.as_deref(), conclusion.metric().name())
            .map_err(|cause| format!("cannot draw the plot: {cause}"))?;
        std::fs::write(&self.output, svg)
            .map_err(|cause| format!("cannot write {:?}: {cause}", self.output))?;
        output::print(&format!("wrote {}", self.output.display()));
        at_least(Status::Success, &checked)
    }

    fn measure(&self, searcher: &mut Searcher<'_>) -> Result<Series, String> {
        let intervals = self.size.clamp(1, MOST_SIZES);
        let (share, progress) =
            (self.search.budget / (intervals as u64 + 1), self.search.progress());
        let mut series = Series::default();
        // The largest size goes first, so that one too large is refused at once.
        for (done, size) in (0..=intervals).rev().map(|i| i * self.size / intervals).enumerate() {
            let worst = match searcher.worst(size, share, &|spent| {
                progress.set_position(done as u64 * share + spent.min(share))
            }) {
                Ok(found) => found,
                Err(Unfit::AlwaysFails) if done > 0 => continue,
                Err(unfit) => return Err(self.search.refusal(unfit, size)),
            };
            let typical: Vec<_> = (0..RANDOM_RUNS).filter_map(|_| searcher.typical(size)).collect();
            let all = || typical.iter().chain([&worst]);
            let point = |cost: &crate::base::Rational| (size as f64, cost.to_f64());
            series.bound.extend(all().filter_map(|found| found.bound.as_ref()).max().map(point));
            series.worst.extend(all().map(|found| &found.ticks).max().map(point));
            series.typical.extend(typical.iter().map(|found| point(&found.ticks)));
        }
        Ok(series)
    }

    fn draw(
        &self,
        series: &Series,
        formula: Option<&str>,
        metric: &str,
    ) -> Result<String, Box<dyn std::error::Error>> {
        let top = series.bound.iter().chain(&series.worst).map(|point| point.1).fold(0.0, f64::max);
        if top > 1e300 {
            return Err("the costs are too large".into());
        }
        let mut svg = String::new();
        let area = SVGBackend::with_string(&mut svg, (720, 420)).into_drawing_area();
        area.fill(&WHITE)?;
        let mut chart = ChartBuilder::on(&area)
            .caption(format!("Cost of {}", self.search.function), ("sans-serif", 24))
            .margin(16)
            .x_label_area_size(48)
            .y_label_area_size(68)
            .build_cartesian_2d(
                0.0..self.size.max(1) as f64 * 1.02,
                0.0..if top > 0.0 { top * 1.08 } else { 1.0 },
            )?;
        chart
            .configure_mesh()
            .x_desc("size of each list, tree, array, string and loop limit")
            .y_desc(format!("cost in {metric}"))
            .x_labels(self.size.clamp(1, 9) + 1)
            .x_label_formatter(&number)
            .y_label_formatter(&number)
            .label_style(("sans-serif", 15))
            .axis_desc_style(("sans-serif", 17))
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.08))
            .draw()?;
        if let Some(formula) = formula {
            let line = BOUND.stroke_width(2);
            chart
                .draw_series(LineSeries::new(series.bound.iter().copied(), line))?
                .label(formula)
                .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], line));
        }
        for (points, name, radius, style) in [
            (&series.worst, "worst input found", 4, WORST.filled()),
            (&series.typical, "random inputs", 2, TYPICAL.mix(0.6).filled()),
        ] {
            let marks = points.iter().map(|&point| Circle::new(point, radius, style));
            chart
                .draw_series(marks)?
                .label(name)
                .legend(move |(x, y)| Circle::new((x + 10, y), radius, style));
        }
        chart
            .configure_series_labels()
            .position(SeriesLabelPosition::UpperLeft)
            .label_font(("sans-serif", 16))
            .background_style(WHITE.mix(0.85))
            .draw()?;
        area.present()?;
        drop(chart);
        drop(area);
        Ok(svg)
    }
}

fn number(value: &f64) -> String {
    // Three digits are enough for an axis, and hide the noise of binary fractions.
    let rounded: f64 = format!("{value:.2e}").parse().unwrap_or(*value);
    if rounded == 0.0 || (1e-3..1e6).contains(&rounded) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}
