//! A row's figures: printed beside their targets, and kept without those for the manual.

use std::cell::RefCell;

/// Counts the targets that were met, as it prints them.
#[derive(Default)]
pub(super) struct Sheet {
    verdicts: Vec<bool>,
    /// The current row's figures, in Markdown.
    figures: RefCell<String>,
    headline: Option<String>,
}

impl Sheet {
    /// A figure without a target. In the manual it is an item of a list: a subordinate one if `what`
    /// starts with a space, and part of the last one if `what` is empty.
    pub(super) fn note(&self, what: &str, figure: impl AsRef<str>) {
        self.detail(what, figure.as_ref());
        self.keep(what, figure.as_ref());
    }

    /// A figure that the manual does not need.
    pub(super) fn detail(&self, what: &str, figure: impl AsRef<str>) {
        println!("  {what:<44} {}", figure.as_ref());
    }

    /// Figures that are in Markdown already.
    pub(super) fn table(&self, markdown: impl std::fmt::Display) {
        println!("{markdown}");
        *self.figures.borrow_mut() += &format!("\n\n{}\n", markdown.to_string().trim_end());
    }

    /// What the README says of this row, in its block of the row's name.
    pub(super) fn headline(&mut self, markdown: String) {
        self.headline = Some(markdown);
    }

    /// The figures and the headline since the last call.
    pub(super) fn take(&mut self) -> (String, Option<String>) {
        (self.figures.take().trim().to_owned(), self.headline.take())
    }

    /// Notes two times, and returns how many times faster ours is.
    pub(super) fn compare(&self, what: &str, ours: f64, peer: f64) -> f64 {
        let ratio = peer / ours;
        self.note(what, format!("{:>9} against {:>9}  ({ratio:.1}×)", time(ours), time(peer)));
        ratio
    }

    pub(super) fn at_least(&mut self, what: &str, figure: f64, target: f64, unit: &str) {
        let text = three_digits(figure) + unit;
        self.judge(what, text, format!("at least {target}{unit}"), figure >= target);
    }

    pub(super) fn at_most(&mut self, what: &str, figure: f64, target: f64, unit: &str) {
        let text = three_digits(figure) + unit;
        self.judge(what, text, format!("at most {target}{unit}"), figure <= target);
    }

    /// For a value of an objective, which may have any size.
    pub(super) fn under(&mut self, what: &str, value: f64, target: f64) {
        self.judge(what, format!("{value:.1e}"), format!("under {target:e}"), value < target);
    }

    /// Does some `work` whose figures the manual has in another form.
    pub(super) fn unlisted<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let figures = self.figures.take();
        let outcome = work(self);
        self.figures.replace(figures);
        outcome
    }

    /// Holds a figure that the manual shows already to its least.
    pub(super) fn check(&mut self, what: &str, figure: f64, least: f64, unit: &str) {
        self.unlisted(|sheet| sheet.at_least(what, figure, least, unit));
    }

    pub(super) fn met(&self) -> usize {
        self.verdicts.iter().filter(|&&met| met).count()
    }

    pub(super) fn targets(&self) -> usize {
        self.verdicts.len()
    }

    fn judge(&mut self, what: &str, figure: String, target: String, met: bool) {
        let verdict = if met { "met" } else { "MISSED" };
        self.detail(what, format!("{figure} ({target}: {verdict})"));
        self.keep(what, &figure);
        self.verdicts.push(met);
    }

    fn keep(&self, what: &str, figure: &str) {
        let figure = Vec::from_iter(figure.split_whitespace()).join(" ");
        *self.figures.borrow_mut() += &match what.trim() {
            "" => format!(", {figure}"),
            label if what.starts_with(' ') => format!("\n  - {label}: {figure}"),
            label => format!("\n- {label}: {figure}"),
        };
    }
}

/// Seconds in a fitting unit.
pub(super) fn time(seconds: f64) -> String {
    let units = [(1.0, "s"), (1e-3, "ms"), (1e-6, "µs")];
    let (scale, unit) = units.into_iter().find(|unit| seconds >= unit.0).unwrap_or((1e-9, "ns"));
    format!("{} {unit}", three_digits(seconds / scale))
}

fn three_digits(figure: f64) -> String {
    let steps = [100.0, 10.0, 1.0].into_iter().filter(|&step| figure.abs() < step).count();
    let decimals = if figure.fract() == 0.0 { 0 } else { steps };
    format!("{figure:.decimals$}")
}

pub(super) fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}

pub(super) fn median(mut figures: Vec<f64>) -> f64 {
    figures.sort_by(f64::total_cmp);
    figures[figures.len() / 2]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_manual_gets_the_figures_and_no_target() {
        let mut sheet = Sheet::default();
        sheet.compare("f1", 2.0, 100.0);
        sheet.at_least("  share", 0.3981, 0.5, "%");
        sheet.detail("seed 1", "7");
        sheet.check("ratio", 50.0, 60.0, "×");
        sheet.under("gap", 2e-9, 1e-6);
        sheet.note("", "in 3 s");
        let figures = "- f1: 2 s against 100 s (50.0×)\n  - share: 0.398%\n- gap: 2.0e-9, in 3 s";
        assert_eq!(sheet.take(), (figures.to_owned(), None));
        assert_eq!((sheet.met(), sheet.targets(), sheet.take().0), (1, 3, String::new()));
    }
}
