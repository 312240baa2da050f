//! Pictures, as SVG text that stands alone or goes inside a page.
//!
//! ```
//! use lsgo_experiment::plot::Chart;
//!
//! let chart = Chart::new("Cost", "Variables", "Evaluations");
//! let svg = chart.line("DG2", [(100.0, 5051.0), (1000.0, 500_501.0)]).svg();
//! assert!(svg.starts_with("<svg") && svg.contains("DG2"));
//! ```

mod axis;
mod chart;
mod matrix;
mod order;
mod pattern;

pub use chart::Chart;
pub use matrix::{interactions, named_interactions};
pub use pattern::pattern;

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

type Canvas<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

const INK: RGBColor = RGBColor(0x22, 0x26, 0x2b);
const FRAME: RGBColor = RGBColor(0x8a, 0x90, 0x99);
const GRID: RGBColor = RGBColor(0xe6, 0xe8, 0xeb);
const BLUE: RGBColor = RGBColor(0x00, 0x72, 0xb2);

/// The size of labels, and about how wide a character is at that size.
const TEXT: u32 = 16;
const CHARACTER: i32 = 7;

/// A white picture with a title, and whatever `draw` adds.
fn picture(size: (i32, i32), title: &str, draw: impl FnOnce(&Canvas<'_>) -> Drawn) -> String {
    let mut svg = String::new();
    let backend = SVGBackend::with_string(&mut svg, (size.0 as u32, size.1 as u32));
    let paint = |canvas: Canvas<'_>| {
        canvas.fill(&WHITE)?;
        let title = fitted(title, size.0 / 9);
        canvas.draw_text(&title, &style(20, HPos::Center), (size.0 / 2, 22))?;
        draw(&canvas)?;
        canvas.present()
    };
    paint(backend.into_drawing_area()).expect("drawing into a string cannot fail");
    svg
}

fn style(size: u32, anchor: HPos) -> TextStyle<'static> {
    ("sans-serif", size).into_font().color(&INK).pos(Pos::new(anchor, VPos::Center))
}

/// Writes the names of both axes around a frame, that of the vertical one at the left edge.
fn name_axes(canvas: &Canvas<'_>, names: [&str; 2], frame: [(i32, i32); 2]) -> Drawn {
    let [(left, top), (right, bottom)] = frame;
    let level = style(TEXT, HPos::Center);
    canvas.draw_text(&fitted(names[0], 70), &level, ((left + right) / 2, bottom + 38))?;
    let upright = level.transform(FontTransform::Rotate270);
    canvas.draw_text(&fitted(names[1], 50), &upright, (16, (top + bottom) / 2))
}

/// Users' text on one line of at most `width` characters. Plotters escapes the markup.
fn fitted(text: &str, width: i32) -> String {
    crate::text::shortened(&crate::text::one_line(text), width as usize)
}
