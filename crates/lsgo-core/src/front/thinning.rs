//! Choosing a few points that stand for a front.
//!
//! Outliers go first, by the α-domination of Ikeda, Kita and Kobayashi (2001). The rest are spaced
//! along the curve, or with more objectives by Gonzalez's (1985) farthest points and Lloyd's (1982)
//! iteration. Each objective counts as a share of its range, so that its units do not matter.

/// A point is an outlier if it gains less than this share of what it pays. More also trims the steep
/// ends of a true front.
const LEAST_GAIN: f64 = 1e-3;
/// Outliers distort the ranges by which they are judged, so they are looked for up to so many times.
const PASSES: usize = 4;
/// The reference point lies this share of each range beyond the worst value.
const MARGIN: f64 = 0.1;
/// Lloyd's iteration gains little after this many rounds.
const ROUNDS: usize = 25;
/// The steps of the bisection for the spacing along a curve.
const HALVINGS: usize = 24;

/// The best value and the range of each objective.
#[derive(Clone, Debug)]
pub struct Scale {
    /// The least value of each.
    pub ideal: Vec<f64>,
    /// The range of each. Where that is 0, the value's own size or 1.
    pub span: Vec<f64>,
    worst: Vec<f64>,
}

impl Scale {
    fn new<'v>(points: impl Iterator<Item = &'v [f64]>, count: usize) -> Self {
        let (mut ideal, mut worst) = (vec![f64::INFINITY; count], vec![f64::NEG_INFINITY; count]);
        for (k, &value) in points.flat_map(|point| point.iter().enumerate()) {
            (ideal[k], worst[k]) = (ideal[k].min(value), worst[k].max(value));
        }
        let span = |(low, high): (&f64, &f64)| {
            let sizes = [(high - low).min(f64::MAX), low.abs()];
            sizes.into_iter().find(|size| size.is_normal()).unwrap_or(1.0)
        };
        Self { span: ideal.iter().zip(&worst).map(span).collect(), ideal, worst }
    }

    /// One point's values as shares of the ranges.
    pub fn of<'v>(&'v self, values: &'v [f64]) -> impl Iterator<Item = f64> + 'v {
        let ranges = self.ideal.iter().zip(&self.span);
        values.iter().zip(ranges).map(|(value, (ideal, span))| (value - ideal).min(f64::MAX) / span)
    }

    /// The same for many.
    pub fn of_all(&self, values: &[f64]) -> Vec<f64> {
        values.chunks_exact(self.span.len()).flat_map(|point| self.of(point)).collect()
    }

    pub(crate) fn reference(&self) -> Vec<f64> {
        self.worst.iter().zip(&self.span).map(|(worst, span)| worst + MARGIN * span).collect()
    }
}

/// Whether `a` is at least as good as `b` in every objective.
#[inline]
pub(super) fn covers(a: &[f64], b: &[f64]) -> bool {
    a.iter().zip(b).fold(true, |all, (a, b)| all & (a <= b))
}

/// The places of the points that are no outliers, in their order, and the scale of those.
pub(super) fn core(values: &[f64], count: usize) -> (Vec<usize>, Scale) {
    let point = |place: usize| &values[place * count..][..count];
    let mut places: Vec<usize> = (0..values.len() / count).collect();
    let mut scale = Scale::new(values.chunks_exact(count), count);
    for _ in 0..PASSES {
        let mut tilted = Vec::with_capacity(places.len() * count);
        for &place in &places {
            let sum: f64 = scale.of(point(place)).sum();
            tilted.extend(scale.of(point(place)).map(|share| share + LEAST_GAIN * sum));
        }
        places = non_dominated(&tilted, count).into_iter().map(|kept| places[kept]).collect();
        let narrower = Scale::new(places.iter().map(|&place| point(place)), count);
        let has_shrunk = narrower.span.iter().zip(&scale.span).any(|(now, then)| *now < then / 2.0);
        scale = narrower;
        if !has_shrunk {
            break;
        }
    }
    (places, scale)
}

fn non_dominated(values: &[f64], count: usize) -> Vec<usize> {
    let point = |place: usize| &values[place * count..][..count];
    let mut order: Vec<usize> = (0..values.len() / count).collect();
    order.sort_by(|&a, &b| point(a)[0].total_cmp(&point(b)[0]));
    let mut kept: Vec<usize> = Vec::new();
    for place in order {
        let rivals = if count == 2 { 1 } else { kept.len() };
        if !kept.iter().rev().take(rivals).any(|&rival| covers(point(rival), point(place))) {
            kept.push(place);
        }
    }
    kept.sort_unstable();
    kept
}

#[inline]
pub(super) fn squared_distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum()
}

/// The places of at most `size` points that are far apart, the extremes among them.
pub(super) fn apart(shares: &[f64], count: usize, size: usize) -> Vec<usize> {
    let points: Vec<&[f64]> = shares.chunks_exact(count).collect();
    match count {
        _ if points.len() <= size => (0..points.len()).collect(),
        2 if size > 1 => along_curve(&points, size),
        _ => farthest(&points, extremes(&points, size), size),
    }
}

/// The places of `size` points, or all, such that every other point has one nearby.
pub(super) fn spread(shares: &[f64], count: usize, size: usize) -> Vec<usize> {
    let points: Vec<&[f64]> = shares.chunks_exact(count).collect();
    let picks = farthest(&points, apart(shares, count, size), size);
    if count == 2 || points.len() <= size {
        return picks;
    }
    let pinned = extremes(&points, size).len();
    let mut centres: Vec<Vec<f64>> = picks.iter().map(|&pick| points[pick].to_vec()).collect();
    for _ in 0..ROUNDS {
        let mut sums = vec![(0.0, vec![0.0; count]); centres.len()];
        for point in &points {
            let (members, sum) = &mut sums[nearest(centres.iter().map(|c| &c[..]), point)];
            *members += 1.0;
            crate::vector::add_scaled(sum, 1.0, point);
        }
        for (centre, (members, sum)) in centres.iter_mut().zip(sums).skip(pinned) {
            if members > 0.0 {
                *centre = sum.iter().map(|sum| sum / members).collect();
            }
        }
    }
    let mut picks: Vec<_> = centres.iter().map(|c| nearest(points.iter().copied(), c)).collect();
    picks.sort_unstable();
    picks.dedup();
    farthest(&points, picks, size)
}

fn nearest<'p>(points: impl Iterator<Item = &'p [f64]>, to: &[f64]) -> usize {
    let distances = points.map(|point| squared_distance(point, to)).enumerate();
    distances.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(place, _)| place)
}

/// The best point in each objective, but at most `size`.
fn extremes(points: &[&[f64]], size: usize) -> Vec<usize> {
    let best = |k: usize| (0..points.len()).min_by(|&a, &b| points[a][k].total_cmp(&points[b][k]));
    let mut picks: Vec<usize> = (0..points[0].len()).filter_map(best).take(size).collect();
    picks.sort_unstable();
    picks.dedup();
    picks
}

/// Adds the point that is farthest from all `picks`, until there are `size`.
fn farthest(points: &[&[f64]], mut picks: Vec<usize>, size: usize) -> Vec<usize> {
    let (mut gaps, mut measured) = (vec![f64::INFINITY; points.len()], 0);
    while picks.len() < size.min(points.len()) {
        for &pick in &picks[measured..] {
            let pairs = gaps.iter_mut().zip(points);
            pairs.for_each(|(gap, point)| *gap = gap.min(squared_distance(point, points[pick])));
            gaps[pick] = -1.0;
        }
        measured = picks.len();
        picks.extend((0..points.len()).max_by(|&a, &b| gaps[a].total_cmp(&gaps[b])));
    }
    picks
}

/// Walks along a curve with the shortest stride that takes at most `size` points, both ends included.
fn along_curve(points: &[&[f64]], size: usize) -> Vec<usize> {
    let last = points.len() - 1;
    let walk = |stride: f64| {
        let mut picks = vec![0];
        let mut from = points[0];
        for (place, point) in points.iter().enumerate().take(last).skip(1) {
            if squared_distance(point, from) >= stride * stride {
                picks.push(place);
                from = point;
            }
        }
        picks.push(last);
        picks
    };
    // No curve that only falls is longer than 2 in the unit square.
    let (mut short, mut long) = (0.0, 2.0 / (size - 1) as f64 + f64::EPSILON);
    for _ in 0..HALVINGS {
        let stride = (short + long) / 2.0;
        *if walk(stride).len() > size { &mut short } else { &mut long } = stride;
    }
    walk(long)
}
