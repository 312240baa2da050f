//! The turns of several parts at once, whose batches are merged to keep many workers busy.
//!
//! Each turn runs unchanged on a thread and an evaluator of its own, whose problem hands each batch
//! over and waits. Batches are taken in a fixed order, so the threads' timing changes nothing.

use std::collections::{HashSet, VecDeque};
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, Sender, channel};

use lsgo_core::ndarray::Array2;
use lsgo_core::{BatchFunction, Changes, Evaluator, Failure, Findings, Rng, Stop};

use crate::part::{Aim, Part, Turn};
use crate::region::Region;
use crate::tuning::schedule::{COMPANION_BID, POINTS_AT_A_TIME};

/// What a turn did, and where it left its part.
struct Ending {
    turn: Turn,
    moves: Vec<(usize, f64)>,
    value: f64,
}

/// The driver's end of a turn under way.
struct Line {
    variables: Vec<usize>,
    questions: Receiver<Array2<f64>>,
    answers: Sender<Vec<f64>>,
    points: Array2<f64>,
    values: Vec<f64>,
}

/// The places, in order, of a `first` part and of the best bidders that can fill a batch beside it.
/// One that bids far less comes only if it takes no room from the others.
pub(super) fn company(
    parts: &[Part],
    first: usize,
    (aim, batch): (Aim, usize),
    evaluator: &Evaluator<'_>,
) -> Vec<usize> {
    let (value, dimension) = (evaluator.context_value(), evaluator.dimension());
    let bid = |part: &Part| match aim {
        Aim::Descend => part.descent_bid(),
        Aim::Explore => part.exploring_bid(value, dimension),
    };
    let mut bidders: Vec<_> = parts.iter().map(bid).zip(0..).collect();
    bidders.sort_by(|a, b| b.0.total_cmp(&a.0));
    let least = COMPANION_BID * bid(&parts[first]);
    let (mut company, mut taken) = (Vec::new(), HashSet::new());
    for (bid, index) in std::iter::once((f64::INFINITY, first)).chain(bidders) {
        let variables = &parts[index].variables;
        if POINTS_AT_A_TIME * taken.len() as f64 >= batch as f64 {
            break;
        }
        let fits = bid >= least || taken.len() + variables.len() <= batch;
        if fits && !variables.iter().any(|variable| taken.contains(variable)) {
            company.push(index);
            taken.extend(variables.iter().copied());
        }
    }
    company.sort_unstable();
    company
}

/// Gives a turn to each of some `parts`, which share no variable, in batches of up to `batch` points.
pub(super) fn visit(
    parts: Vec<&mut Part>,
    (aim, batch): (Aim, usize),
    region: &Region<'_>,
    evaluator: &mut Evaluator<'_>,
    rng: &mut Rng,
) -> Result<Vec<Turn>, Stop> {
    let (context, value) = (evaluator.context().to_vec(), evaluator.context_value());
    let (bounds, precision, budget) =
        (evaluator.bounds(), evaluator.precision(), evaluator.budget());
    let (context, share) = (&context, batch / parts.len());
    let (driven, endings) = std::thread::scope(|scope| {
        let (mut lines, mut threads) = (Vec::new(), Vec::new());
        for part in parts {
            let ((ask, questions), (answers, told)) = (channel(), channel::<Vec<f64>>());
            let (variables, mut rng) = (part.variables.clone(), Rng::new(rng.bits()));
            lines.push(Line {
                variables,
                questions,
                answers,
                points: Array2::zeros((0, 0)),
                values: Vec::new(),
            });
            threads.push(scope.spawn(move || {
                let told = Mutex::new(told);
                let problem =
                    BatchFunction::new(bounds.clone(), |points, values| -> Result<(), Failure> {
                        ask.send(points.to_owned())?;
                        values.copy_from_slice(&told.lock().map_err(Failure::message)?.recv()?);
                        Ok(())
                    });
                let mut own = Evaluator::new(&problem, budget);
                own.set_context(context, value);
                own.set_precision(precision);
                let turn =
                    part.visit(aim, share, region, &mut own, &mut rng, &mut Findings::default())?;
                let moved = part.variables.iter().map(|&i| (i, own.context()[i]));
                let moves = moved.filter(|&(i, x)| x != context[i]).collect();
                Ok(Ending { turn, moves, value: own.context_value() })
            }));
        }
        // The lines close when the driver returns, which ends any turn that still waits.
        let driven = drive(lines, batch, evaluator);
        let ended = threads.into_iter().map(|thread| thread.join());
        let endings =
            ended.map(|ending| ending.unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        (driven, endings.collect::<Result<Vec<_>, Stop>>())
    });
    let endings = driven.and(endings)?;
    combine(&endings, evaluator)?;
    Ok(endings.iter().map(|ending| ending.turn).collect())
}

/// Evaluates the points that wait, oldest first, until every turn has ended.
fn drive(mut lines: Vec<Line>, batch: usize, evaluator: &mut Evaluator<'_>) -> Result<(), Stop> {
    let (mut waiting, mut changes) = (VecDeque::new(), Changes::new());
    let mut running: Vec<_> = (0..lines.len()).collect();
    loop {
        for number in running.drain(..) {
            if let Ok(points) = lines[number].questions.recv() {
                waiting.extend((0..points.nrows()).map(|row| (number, row)));
                lines[number].points = points;
            }
        }
        let taken: Vec<_> = waiting.drain(..batch.min(waiting.len())).collect();
        if taken.is_empty() {
            return Ok(());
        }
        changes.clear();
        for &(number, row) in &taken {
            let Line { variables, points, .. } = &lines[number];
            changes.push(variables.iter().map(|&i| (i, points[(row, i)])));
        }
        for (&(number, _), &value) in taken.iter().zip(evaluator.evaluate_changes(&changes)?) {
            let line = &mut lines[number];
            line.values.push(value);
            if line.values.len() == line.points.nrows() {
                line.answers.send(std::mem::take(&mut line.values)).map_err(Failure::from)?;
                running.push(number);
            }
        }
    }
}

/// Moves the context by as many of the turns, best first, as pay together. Parts that are
/// independent all do, but windows that touch may not.
fn combine(endings: &[Ending], evaluator: &mut Evaluator<'_>) -> Result<(), Stop> {
    let mut moved: Vec<_> = endings.iter().filter(|ending| !ending.moves.is_empty()).collect();
    moved.sort_by(|a, b| a.value.total_cmp(&b.value));
    let Some(first) = moved.first() else { return Ok(()) };
    let moves =
        |count: usize| moved[..count].iter().flat_map(|ending| ending.moves.iter().copied());
    let (mut changes, mut best) = (Changes::new(), (1, first.value));
    (2..=moved.len()).for_each(|count| changes.push(moves(count)));
    let margin = evaluator.precision().margin(first.value);
    if !changes.is_empty() {
        for (count, &value) in (2..).zip(evaluator.evaluate_changes(&changes)?) {
            if value <= best.1 + margin {
                best = (count, value);
            }
        }
    }
    evaluator.move_context(moves(best.0), best.1);
    Ok(())
}
