//! Adaptive variable grouping (AVG), from Wei, Wang and Zong (2014), "Variable grouping based
//! differential evolution using an auxiliary function for large scale global optimization".
//!
//! 1. `+` and `−` keep variables apart; `×` and `÷` link those on their two sides.
//! 2. A monotone function keeps its argument's structure; any other links all its variables.
//! 3. A product or quotient of two exponentials links nothing.
//!
//! Departures: the rules are applied to the tree of each term, where the paper matches strings.
//! What the paper does not name (`abs`, `min`, `max`, rounding, remainders) links its variables.

use std::collections::BTreeMap;

use lsgo_core::Structure;

use crate::operations::{Binary, Fold, Shape, Unary};
use crate::stage::{Cells, Stage, Step};

pub(crate) fn infer(stages: &[Stage], dimension: usize) -> Structure {
    let mut analysis = Analysis { dimension, results: Vec::new(), links: Vec::new() };
    for stage in stages {
        for result in 0..stage.results() {
            analysis.add_result(stage, result);
        }
    }
    Structure::inferred(dimension, analysis.cliques())
}

/// What the rules know of a subexpression.
#[derive(Default)]
struct Summary {
    /// The cells that it reads.
    cells: Vec<usize>,
    /// Its value, if it reads none.
    constant: Option<f64>,
    /// Whether all its variables are linked, by a link that is not yet written down.
    is_linked: bool,
    is_exponential: bool,
}

/// What the rules know of a stage's result.
struct Outcome {
    cells: Vec<usize>,
    is_exponential: bool,
    /// Whether many terms read it.
    is_shared: bool,
}

struct Analysis {
    dimension: usize,
    /// One for each cell after the variables.
    results: Vec<Outcome>,
    /// Sets of cells whose variables all interact.
    links: Vec<Vec<usize>>,
}

impl Analysis {
    fn add_result(&mut self, stage: &Stage, result: usize) {
        let operation = match stage.fold {
            Fold::Sum => Binary::Add,
            Fold::Product => Binary::Multiply,
            Fold::Min => Binary::Min,
            Fold::Max => Binary::Max,
        };
        let mut total: Option<Summary> = None;
        for term in stage.terms_of(result) {
            let term = self.term(stage, term);
            total = Some(match total {
                Some(total) => self.combine(operation, total, term),
                None => term,
            });
        }
        let mut total = total.unwrap_or_default();
        self.write_down(&mut total);
        total.cells.sort_unstable();
        total.cells.dedup();
        self.results.push(Outcome {
            cells: total.cells,
            is_exponential: total.is_exponential,
            is_shared: false,
        });
    }

    /// Runs a term's steps on summaries instead of numbers.
    fn term(&mut self, stage: &Stage, term: usize) -> Summary {
        let constant = |value| Summary { constant: Some(value), ..Summary::default() };
        let mut stack: Vec<Summary> = Vec::new();
        for step in &stage.steps {
            let mut pop = || stack.pop().expect("steps are in postfix order");
            let summary = match step {
                Step::Constant(value) => constant(*value),
                Step::Table(values) => constant(values[term]),
                Step::Read(read) => {
                    self.read(read.of(term), matches!(read, Cells::Same(_)) && term > 0)
                }
                Step::Unary(Unary::Negate | Unary::Scale(_)) => pop(),
                Step::Unary(operation) => through(shape(*operation), pop()),
                Step::Binary(operation) => {
                    let (right, left) = (pop(), pop());
                    self.combine(*operation, left, right)
                }
            };
            stack.push(summary);
        }
        stack.pop().unwrap_or_default()
    }

    fn read(&mut self, cell: usize, is_read_again: bool) -> Summary {
        let mut summary = Summary { cells: vec![cell], ..Summary::default() };
        if let Some(result) = cell.checked_sub(self.dimension).map(|i| &mut self.results[i]) {
            result.is_shared |= is_read_again;
            summary.is_exponential = result.is_exponential;
        }
        summary
    }

    fn combine(&mut self, operation: Binary, mut left: Summary, mut right: Summary) -> Summary {
        let is_product = matches!(operation, Binary::Multiply | Binary::Divide);
        match (operation, left.constant, right.constant) {
            (Binary::Multiply, Some(_), _) => return right,
            (Binary::Divide, Some(_), _) if right.is_exponential => return right,
            (_, _, Some(_)) if is_product => return left,
            (Binary::Power, Some(_), _) => return through(Shape::Exponential, right),
            (Binary::Power, _, Some(exponent)) => return through(power_shape(exponent), left),
            _ => {}
        }
        let is_exponential = is_product && left.is_exponential && right.is_exponential;
        let is_linked = !(is_exponential || matches!(operation, Binary::Add | Binary::Subtract));
        if !is_linked {
            self.write_down(&mut left);
            self.write_down(&mut right);
        }
        left.cells.append(&mut right.cells);
        Summary { cells: left.cells, constant: None, is_linked, is_exponential }
    }

    fn write_down(&mut self, summary: &mut Summary) {
        let one_variable = matches!(summary.cells[..], [cell] if cell < self.dimension);
        if std::mem::take(&mut summary.is_linked) && !one_variable {
            self.links.push(summary.cells.clone());
        }
    }

    /// The links as sets of variables.
    fn cliques(&self) -> Vec<Vec<usize>> {
        let result = |cell: usize| cell.checked_sub(self.dimension).map(|i| &self.results[i]);
        // A clique for each term that reads a shared sum would take n² room; one stands for them all.
        let mut merged = BTreeMap::<usize, Vec<usize>>::new();
        let mut cliques = Vec::new();
        for link in &self.links {
            match link.iter().find(|&&cell| result(cell).is_some_and(|result| result.is_shared)) {
                Some(&shared) => merged.entry(shared).or_default().extend(link),
                None => cliques.push(link.clone()),
            }
        }
        cliques.extend(merged.into_values());

        let mut seen = lsgo_core::terms::Marks::new(self.dimension + self.results.len());
        for clique in &mut cliques {
            while let Some(cell) = clique.pop() {
                if let (true, Some(result)) = (seen.insert(cell), result(cell)) {
                    clique.extend(&result.cells);
                }
            }
            clique.extend(seen.members().iter().filter(|&&cell| cell < self.dimension));
            clique.sort_unstable();
            clique.shrink_to_fit();
            seen.clear();
        }
        cliques.retain(|clique| clique.len() > 1);
        cliques.sort_unstable();
        cliques.dedup();
        cliques
    }
}

/// The second rule.
fn through(shape: Shape, argument: Summary) -> Summary {
    Summary {
        is_linked: argument.is_linked || shape == Shape::Other,
        is_exponential: shape == Shape::Exponential,
        ..argument
    }
}

fn shape(operation: Unary) -> Shape {
    match operation {
        Unary::Negate | Unary::Sqrt | Unary::Shift(_) | Unary::Scale(_) => Shape::Monotone,
        Unary::Abs => Shape::Other,
        Unary::Call(_, _, shape) => shape,
        Unary::WholePower(exponent) => power_shape(exponent.into()),
    }
}

/// An even power turns round at 0, and a negative whole one is a quotient.
fn power_shape(exponent: f64) -> Shape {
    let is_quotient = exponent < 0.0 && exponent.fract() == 0.0;
    if exponent % 2.0 == 0.0 || is_quotient { Shape::Other } else { Shape::Monotone }
}
