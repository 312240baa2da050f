//! Two objectives of integers and categories, whose front is found by dynamic programming.
//!
//! Each value of a variable has two whole costs, which may depend on the variable before it, and a load.

use lsgo::Rng;

use super::{Features, Pair, non_dominated};

/// The most that one variable costs in an objective, without what its neighbour adds.
const MOST_COST: f64 = 20.0;
/// The most values of a variable.
const MOST_VALUES: usize = 6;

#[derive(Clone, Debug)]
pub(super) struct Tables {
    pub(super) variables: Vec<Variable>,
    /// The sum of the loads that is allowed, or asked for if it `is_exact`.
    capacity: Option<usize>,
    is_exact: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Variable {
    pub(super) is_category: bool,
    /// By its value.
    pub(super) loads: Vec<usize>,
    /// By its value, and then by that of the variable before it.
    costs: Vec<[[usize; 2]; MOST_VALUES]>,
}

impl Variable {
    fn draw(is_category: bool, features: &Features, rng: &mut Rng) -> Self {
        let count = rng.between(if is_category { 3.0 } else { 2.0 }, MOST_VALUES as f64 + 1.0);
        let (count, coupling) = (count as usize, features.pick("axes", &[0, 2]));
        let (sizes, powers) =
            ([(); 2].map(|()| rng.uniform()), [(); 2].map(|()| rng.between(0.7, 2.5)));
        let (mut order, heaviest) = (Vec::from_iter(0..count), 1 + rng.below(3));
        if is_category {
            rng.shuffle(&mut order);
        }
        let share = |level: usize| level as f64 / (count - 1) as f64;
        let costs = |&level: &usize| {
            let away = [share(level), 1.0 - share(level)];
            let own = [0, 1].map(|k| {
                let luck = if is_category { rng.uniform() } else { sizes[k] };
                (MOST_COST * (0.2 + 0.8 * luck) * away[k].powf(powers[k])).round() as usize
            });
            std::array::from_fn(|before| own.map(|cost| cost + coupling * level.abs_diff(before)))
        };
        let costs = order.iter().map(costs).collect();
        let load = |&level: &usize| (share(level) * heaviest as f64).round() as usize;
        Self { is_category, loads: order.iter().map(load).collect(), costs }
    }
}

impl Tables {
    pub(super) fn draw(n: usize, features: &Features, rng: &mut Rng) -> Self {
        let categories = features.pick("variables", &[0.0, 0.5, 0.0, 1.0]);
        let variables: Vec<_> =
            (0..n).map(|_| Variable::draw(rng.chance(categories), features, rng)).collect();
        // That of a point, so that an equality can be met.
        let load = |variable: &Variable| variable.loads[variable.loads.len() / 2];
        let is_free = n == 0 || features.has("constraints=none");
        let capacity = (!is_free).then(|| variables.iter().step_by(2).map(load).sum());
        Self { variables, capacity, is_exact: features.has("constraints=equality") }
    }

    pub(super) fn constraints(&self) -> usize {
        usize::from(self.capacity.is_some())
    }

    /// The objectives at a point. It fills in the excess of the load.
    pub(super) fn call(&self, point: &[f64], excesses: &mut [f64]) -> Pair {
        let (mut sums, mut load, mut before) = ([0; 2], 0, 0);
        for (variable, value) in self.variables.iter().zip(point.iter().map(|&x| x as usize)) {
            let costs = variable.costs[value][before];
            sums = [sums[0] + costs[0], sums[1] + costs[1]];
            (load, before) = (load + variable.loads[value], value);
        }
        excesses.fill(load as f64 - self.capacity.unwrap_or(0) as f64);
        sums.map(|sum| sum as f64)
    }

    pub(super) fn front(&self) -> Vec<Pair> {
        // The front of the variables so far, by their load and by the value of the last.
        let empty = vec![vec![Vec::<Pair>::new(); MOST_VALUES]; self.capacity.unwrap_or(0) + 1];
        let mut fronts = empty.clone();
        fronts[0][0].push([0.0; 2]);
        for variable in &self.variables {
            let mut next = empty.clone();
            for (value, costs) in variable.costs.iter().enumerate() {
                let load = self.capacity.map_or(0, |_| variable.loads[value]);
                for (from, to) in fronts.iter().zip(next.iter_mut().skip(load)) {
                    let sums = from.iter().zip(costs).flat_map(|(front, cost)| {
                        front.iter().map(|pair| [0, 1].map(|k| pair[k] + cost[k] as f64))
                    });
                    to[value] = non_dominated(sums.collect());
                }
            }
            fronts = next;
        }
        let allowed = fronts.split_off(if self.is_exact { fronts.len() - 1 } else { 0 });
        non_dominated(allowed.concat().concat())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_front_is_that_of_all_feasible_points() {
        for constraints in ["none", "inequalities", "equality"] {
            let levels = format!("variables=mixed,axes=oblique,constraints={constraints}");
            let tables = Tables::draw(5, &Features::parse(&levels).unwrap(), &mut Rng::new(1));
            let counts: Vec<usize> = tables.variables.iter().map(|v| v.loads.len()).collect();
            let feasible = |mut number: usize| {
                let digit = |count: &usize| ((number % count) as f64, number /= count).0;
                let (point, mut excess) = (Vec::from_iter(counts.iter().map(digit)), [0.0]);
                let pair = tables.call(&point, &mut excess[..tables.constraints()]);
                (excess[0] == 0.0 || excess[0] < 0.0 && !tables.is_exact).then_some(pair)
            };
            let all = (0..counts.iter().product()).filter_map(feasible).collect();
            assert_eq!(tables.front(), non_dominated(all), "{constraints}");
        }
    }
}
