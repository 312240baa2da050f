//! Lines, and convergence curves with their spread.

use lsgo::{Front, Milestone};
use lsgo_stats::quantile;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::axis::Axis;
use super::{BLUE, CHARACTER, Canvas, Drawn, FRAME, GRID, TEXT, fitted, name_axes, picture, style};

const WIDTH: i32 = 640;
const TOP: i32 = 44;
const BOTTOM: i32 = 350;
const RIGHT: i32 = WIDTH - 26;
const LEGEND_TOP: i32 = BOTTOM + 66;
const LEGEND_ROW: i32 = 20;
/// Curves from many runs are merged at no more counts than this.
const MOST_COUNTS: usize = 600;

/// The colours of Okabe and Ito (2008), which colour-blind readers can tell apart, without their
/// yellow. Later series have them again, dashed.
const COLOURS: [RGBColor; 7] = [
    BLUE,
    RGBColor(0xd5, 0x5e, 0x00),
    RGBColor(0x00, 0x9e, 0x73),
    RGBColor(0xcc, 0x79, 0xa7),
    RGBColor(0xe6, 0x9f, 0x00),
    RGBColor(0x56, 0xb4, 0xe9),
    RGBColor(0x33, 0x33, 0x33),
];

/// A chart of some series. The vertical axis is logarithmic where the values suit that.
#[derive(Clone, Debug)]
#[must_use]
pub struct Chart {
    title: String,
    axes: [String; 2],
    series: Vec<Series>,
    /// Whether it shows best values, which may come down to 0.
    converges: bool,
    /// Whether its points stand alone.
    is_dotted: bool,
}

#[derive(Clone, Debug)]
struct Series {
    label: String,
    line: Vec<(f64, f64)>,
    /// The outline of the spread around the line.
    band: Vec<(f64, f64)>,
}

impl Chart {
    /// An empty chart, with the names of its horizontal and vertical axes.
    pub fn new(title: &str, horizontal: &str, vertical: &str) -> Self {
        Self {
            title: title.into(),
            axes: [horizontal.into(), vertical.into()],
            series: Vec::new(),
            converges: false,
            is_dotted: false,
        }
    }

    /// The same for points that stand alone.
    pub(crate) fn dotted(title: &str, horizontal: &str, vertical: &str) -> Self {
        Self { is_dotted: true, ..Self::new(title, horizontal, vertical) }
    }

    /// An empty chart of the best value against evaluations, for [`runs`](Self::runs).
    pub fn convergence(title: &str) -> Self {
        Self { converges: true, ..Self::new(title, "Evaluations", "Best value") }
    }

    /// A chart of a front whose objectives have these `names`: the points of two, or else a line for each
    /// point across all objectives.
    #[doc(hidden)]
    pub fn front(title: &str, front: &Front, names: &[String]) -> Self {
        let compromise = front.compromise.map(|place| &front.values[place]);
        if let [horizontal, vertical] = names {
            let pair = |values: &Vec<f64>| (values[0], values[1]);
            let chart = Self::dotted(title, horizontal, vertical);
            let chart = chart.line("front", front.values.iter().map(pair));
            return chart.line("compromise", compromise.map(pair));
        }
        let range = |k: usize| {
            let widen = |(low, high): (f64, f64), v: &Vec<f64>| (low.min(v[k]), high.max(v[k]));
            front.values.iter().fold((f64::INFINITY, f64::NEG_INFINITY), widen)
        };
        let ranges: Vec<_> = (0..names.len()).map(range).collect();
        let across = |values: &Vec<f64>| -> Vec<(f64, f64)> {
            let share = |k: usize| (values[k] - ranges[k].0) / (ranges[k].1 - ranges[k].0);
            (0..values.len()).map(|k| (k as f64, 100.0 * share(k).max(0.0))).collect()
        };
        // Going back the way it came, one path can hold all the lines.
        let there_and_back = |line: Vec<_>| line.clone().into_iter().chain(line.into_iter().rev());
        let chart = Self::new(title, "Objective", "Percent of its range on the front");
        let chart = chart.line("front", front.values.iter().map(across).flat_map(there_and_back));
        chart.line("compromise", compromise.map(across).unwrap_or_default())
    }

    /// Adds a line through some points. One without a `label` stays out of the legend.
    pub fn line(self, label: &str, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        self.with(label, points.into_iter().collect(), Vec::new())
    }

    /// Adds the median of the curves of one or more runs, in a band from the lower quartile to the
    /// upper. A run that ended early keeps its last value.
    pub fn runs(self, label: &str, curves: &[impl AsRef<[Milestone]>]) -> Self {
        let curves = || curves.iter().map(AsRef::as_ref);
        let mut counts: Vec<u64> = curves().flatten().map(|point| point.evaluations).collect();
        counts.sort_unstable_by(|a, b| b.cmp(a));
        counts.dedup();
        let (mut line, mut lower, mut upper) = (Vec::new(), Vec::new(), Vec::new());
        for &count in counts.iter().step_by(counts.len() / MOST_COUNTS + 1).rev() {
            let values: Vec<f64> = curves().map(|curve| value_after(curve, count)).collect();
            let at = |share| (count as f64, quantile(&values, share).unwrap_or(f64::NAN));
            line.push(at(0.5));
            lower.push(at(0.25));
            upper.push(at(0.75));
        }
        let band = if lower == upper { Vec::new() } else { outline(lower, upper) };
        self.with(label, line, band)
    }

    fn with(mut self, label: &str, mut line: Vec<(f64, f64)>, band: Vec<(f64, f64)>) -> Self {
        line.retain(|(x, y)| x.is_finite() && y.is_finite());
        self.series.push(Series { label: fitted(label, 78), line, band });
        self
    }

    /// The picture.
    pub fn svg(&self) -> String {
        let points = self.series.iter().flat_map(|series| series.line.iter().chain(&series.band));
        let (mut xs, ys): (Vec<f64>, Vec<f64>) = points.copied().unzip();
        // Counts start at 1, but their axis reads better from 0.
        xs.extend((xs.contains(&1.0) && !self.is_dotted).then_some(0.0));
        let horizontal = Axis::linear(&xs, if self.is_dotted { 0.03 } else { 0.0 });
        let vertical = match self.converges {
            _ if self.is_dotted => Axis::linear(&ys, 0.03),
            true => Axis::converging(&ys),
            false => Axis::fitting(&ys),
        };
        let widest = vertical.ticks.iter().map(|(_, label)| label.len()).max().unwrap_or(0);
        let frame = Frame { left: 42 + 8 * widest as i32, horizontal, vertical };
        let legend = self.legend();
        let height = legend.last().map_or(LEGEND_TOP - 10, |(_, (_, y))| y + LEGEND_ROW);
        picture((WIDTH, height), &self.title, |canvas| {
            frame.draw(canvas, &self.axes)?;
            for (index, series) in self.series.iter().enumerate() {
                if !series.band.is_empty() {
                    let shade = COLOURS[index % COLOURS.len()].mix(0.18);
                    canvas.draw(&Polygon::new(frame.pixels(&series.band), shade))?;
                }
            }
            for (index, series) in self.series.iter().enumerate() {
                let path = frame.pixels(&series.line);
                match self.is_dotted {
                    true => path.into_iter().try_for_each(|dot| stroke(canvas, index, vec![dot])),
                    false => stroke(canvas, index, path),
                }?;
            }
            legend.iter().try_for_each(|&(index, (x, y))| {
                stroke(canvas, index, vec![(x, y), (x + 22, y)])?;
                canvas.draw_text(&self.series[index].label, &style(TEXT, HPos::Left), (x + 28, y))
            })
        })
    }

    /// Each labelled series and its place in rows under the chart, where it hides no curve.
    fn legend(&self) -> Vec<(usize, (i32, i32))> {
        let labelled = || self.series.iter().enumerate().filter(|(_, s)| !s.label.is_empty());
        let longest = labelled().map(|(_, series)| series.label.chars().count()).max();
        let width = 48 + CHARACTER * longest.unwrap_or(0) as i32;
        let columns = ((WIDTH - 30) / width).min(labelled().count() as i32).max(1);
        let left = (WIDTH - columns * width) / 2 + 10;
        let place = |at: i32| (left + at % columns * width, LEGEND_TOP + at / columns * LEGEND_ROW);
        labelled().zip(0..).map(|((index, _), at)| (index, place(at))).collect()
    }
}

/// The rectangle that holds the series.
struct Frame {
    left: i32,
    horizontal: Axis,
    vertical: Axis,
}

impl Frame {
    fn x(&self, place: f64) -> i32 {
        self.left + (place * f64::from(RIGHT - self.left)).round() as i32
    }

    fn y(&self, place: f64) -> i32 {
        BOTTOM - (place * f64::from(BOTTOM - TOP)).round() as i32
    }

    fn pixels(&self, points: &[(f64, f64)]) -> Vec<(i32, i32)> {
        let pixel = |&(x, y)| (self.x(self.horizontal.place(x)), self.y(self.vertical.place(y)));
        let mut pixels: Vec<_> = points.iter().map(pixel).collect();
        pixels.dedup();
        pixels
    }

    fn draw(&self, canvas: &Canvas<'_>, names: &[String; 2]) -> Drawn {
        for (place, label) in &self.horizontal.ticks {
            let x = self.x(*place);
            canvas.draw(&PathElement::new([(x, TOP), (x, BOTTOM)], GRID))?;
            canvas.draw_text(label, &style(TEXT, HPos::Center), (x, BOTTOM + 15))?;
        }
        for (place, label) in &self.vertical.ticks {
            let y = self.y(*place);
            canvas.draw(&PathElement::new([(self.left, y), (RIGHT, y)], GRID))?;
            canvas.draw_text(label, &style(TEXT, HPos::Right), (self.left - 8, y))?;
        }
        let corners = [(self.left, TOP), (RIGHT, BOTTOM)];
        canvas.draw(&Rectangle::new(corners, FRAME))?;
        name_axes(canvas, [&names[0], &names[1]], corners)
    }
}

/// Draws a path in the manner of the series at `index`.
fn stroke(canvas: &Canvas<'_>, index: usize, path: Vec<(i32, i32)>) -> Drawn {
    let pen = COLOURS[index % COLOURS.len()].stroke_width(2);
    match (&path[..], index / COLOURS.len() % 3) {
        ([point], _) => canvas.draw(&Circle::new(*point, 3, pen.filled())),
        (_, 0) => canvas.draw(&PathElement::new(path, pen)),
        (_, 1) => canvas.draw(&DashedPathElement::new(path, 8, 5, pen)),
        _ => canvas.draw(&DashedPathElement::new(path, 3, 4, pen)),
    }
}

/// The best value that a curve had shown after `count` evaluations; NaN before its first.
fn value_after(curve: &[Milestone], count: u64) -> f64 {
    let passed = &curve[..curve.partition_point(|point| point.evaluations <= count)];
    passed.last().map_or(f64::NAN, |point| point.value)
}

/// The way out along `lower` and back along `upper`, where both are finite.
fn outline(lower: Vec<(f64, f64)>, upper: Vec<(f64, f64)>) -> Vec<(f64, f64)> {
    let finite = lower.into_iter().zip(upper).filter(|(a, b)| a.1.is_finite() && b.1.is_finite());
    let (mut out, back): (Vec<_>, Vec<_>) = finite.unzip();
    out.extend(back.into_iter().rev());
    out
}

#[cfg(test)]
mod tests {
    use super::*;

    fn curve(points: &[(u64, f64)]) -> Vec<Milestone> {
        points.iter().map(|&(evaluations, value)| Milestone { evaluations, value }).collect()
    }

    #[test]
    fn runs_merge_into_a_median_and_quartiles() {
        let curves =
            [curve(&[(1, 8.0), (9, 0.0)]), curve(&[(1, 4.0)]), curve(&[(1, 6.0), (5, 2.0)])];
        let series = &Chart::convergence("").runs("a", &curves).series[0];
        assert_eq!(series.line, [(1.0, 6.0), (5.0, 4.0), (9.0, 2.0)]);
        assert_eq!(series.band[2..4], [(9.0, 1.0), (9.0, 3.0)]);
    }

    #[test]
    fn text_stays_text_and_invalid_values_are_left_out() {
        let chart = Chart::convergence("<script>&\u{1}").runs("</svg>", &[curve(&[(1, f64::NAN)])]);
        let svg = chart.svg();
        assert!(svg.contains("&lt;script&gt;&amp;") && !svg.contains('\u{1}'), "{svg}");
        assert_eq!(svg.matches("</svg>").count(), 1);
    }
}
