//! The table of algorithms.

use super::coevolution::{alone, ccvil, compose};
use super::{Line, hybrids, optimizers, vgde};
use crate::Algorithm;

const DG2: &str = "Omidvar et al. 2017";
const XDG: &str = "Sun et al. 2015";
const THESIS: &str = "Omidvar 2010";
const VGDE: &str = "Wei et al. 2014";
const ARG: &str = "Zhong and Munetomo 2022";

/// A grouping with the optimiser and the visits of the aRG paper.
macro_rules! over_plain_de {
    ($grouping:literal) => {
        concat!(
            $grouping,
            " optimizer=de scale_factor=0.7 crossover=exponential generations=auto handover=always"
        )
    };
}

#[rustfmt::skip]
pub(super) const RECIPES: &[Line<Box<dyn Algorithm>>] = &[
    Line::new("auto", "probing × a dozen solvers × expected gain per evaluation", "lsgo", super::auto::build)
        .revision(3),

    Line::new("de", "DE/rand/1 on all the variables", "Storn and Price 1997", |s| alone(s, optimizers::de)),
    Line::new("sansde", "SaNSDE on all the variables", "Yang et al. 2008", |s| alone(s, optimizers::sansde)),
    Line::new("jade", "JADE on all the variables", "Zhang and Sanderson 2009", |s| alone(s, optimizers::jade)),
    Line::new("mde-ds", "MDE-DS on all the variables", ARG, |s| alone(s, optimizers::mde_ds)),
    Line::new("cmaes", "CMA-ES on all the variables, with restarts", "Akimoto and Hansen 2020", |s| alone(s, optimizers::cmaes))
        .with("two_point=true").revision(2),
    Line::new("bobyqa", "a trust region on a quadratic model, with restarts", "after Powell 2009", |s| alone(s, optimizers::bobyqa)),
    Line::new("dds", "random moves of ever fewer variables", "Tolson and Shoemaker 2007", |s| alone(s, optimizers::dds)),
    Line::new("cso", "a swarm whose losers learn from its winners", "Cheng and Jin 2015", |s| alone(s, optimizers::cso)),
    Line::new("mm-es", "an evolution strategy that mixes a few old paths into each sample", "He et al. 2021", |s| alone(s, optimizers::mm_es)),

    Line::new("decc-dg", "DG × SaNSDE × round-robin", "Omidvar et al. 2014", compose)
        .with("grouping=dg"),
    Line::new("decc-xdg", "XDG × SaNSDE × round-robin", XDG, compose)
        .with("grouping=xdg generations=20 revisit_lone_group=true").revision(2),
    Line::new("decc-gdg", "GDG × SaNSDE × round-robin", DG2, compose)
        .with("grouping=gdg"),
    Line::new("decc-dg2", "DG2 × SaNSDE × round-robin", DG2, compose)
        .with("grouping=dg2"),
    Line::new("decc-ccvil", "CCVIL's groups × SaNSDE × round-robin", DG2, compose)
        .with("grouping=ccvil"),
    Line::new("decc-ideal", "true groups × SaNSDE × round-robin", DG2, compose)
        .with("grouping=ideal"),
    Line::new("decc-rdg2", "RDG2 × SaNSDE × round-robin", "Sun et al. 2018", compose)
        .with("grouping=rdg2"),
    Line::new("decc-rdg3", "RDG3 × SaNSDE × round-robin", "Sun et al. 2019", compose)
        .with("grouping=rdg3 separable_size=100"),
    Line::new("decc-erdg", "ERDG × SaNSDE × round-robin", "Yang et al. 2021", compose)
        .with("grouping=erdg"),
    Line::new("cbcc3-dg", "DG × SaNSDE × CBCC3", DG2, compose)
        .with("grouping=dg schedule=cbcc3"),
    Line::new("cbcc3-xdg", "XDG × SaNSDE × CBCC3", DG2, compose)
        .with("grouping=xdg schedule=cbcc3"),
    Line::new("cbcc3-gdg", "GDG × SaNSDE × CBCC3", DG2, compose)
        .with("grouping=gdg schedule=cbcc3"),
    Line::new("cbcc3-dg2", "DG2 × SaNSDE × CBCC3", DG2, compose)
        .with("grouping=dg2 schedule=cbcc3"),
    Line::new("cbcc3-ccvil", "CCVIL's groups × SaNSDE × CBCC3", DG2, compose)
        .with("grouping=ccvil schedule=cbcc3"),
    Line::new("cbcc3-ideal", "true groups × SaNSDE × CBCC3", DG2, compose)
        .with("grouping=ideal schedule=cbcc3"),
    Line::new("cbcc3-rdg2", "RDG2 × SaNSDE × CBCC3", "Sun et al. 2018", compose)
        .with("grouping=rdg2 schedule=cbcc3"),
    Line::new("cbcc3-rdg3", "RDG3 × SaNSDE × CBCC3", "Sun et al. 2019", compose)
        .with("grouping=rdg3 schedule=cbcc3 separable_size=100"),
    Line::new("cbcc3-erdg", "ERDG × SaNSDE × CBCC3", "Yang et al. 2021", compose)
        .with("grouping=erdg schedule=cbcc3"),
    Line::new("cbcco", "true or given groups, which may overlap × CMA-ES × awards by contribution", "Jia et al. 2022", super::cbcco::build),
    Line::new("ccvil", "learnt groups × JADE × round-robin with rests and restarts", "Chen et al. 2010", ccvil)
        .with("grouping=ccvil"),

    Line::new("decc-g", "random groups × SaNSDE × 50 cycles, with adaptive weighting", "Yang et al. 2008", compose)
        .with("grouping=random generations=auto cycles=50 weighting=true"),
    Line::new("decc-nw", "random groups × SaNSDE × 50 cycles", THESIS, compose)
        .with("grouping=random generations=auto cycles=50 evaluate_members=true"),
    Line::new("mlcc", "random groups, sized by reward × SaNSDE × 50 cycles, with adaptive weighting", "Yang et al. 2008", compose)
        .with("grouping=random group_sizes=5,10,25,50,100 size_rule=reward generations=auto cycles=50 weighting=true"),
    Line::new("decc", "random groups × SaNSDE × one generation a visit", THESIS, compose)
        .with("grouping=random generations=1 evaluate_members=true"),
    Line::new("decc-ml", "random groups, resized on stagnation × SaNSDE × one generation a visit", THESIS, compose)
        .with("grouping=random group_sizes=5,10,25,50,100 generations=1 evaluate_members=true"),
    Line::new("decc-d", "delta groups × SaNSDE × one generation a visit", THESIS, compose)
        .with("grouping=delta group_sizes=100 generations=1 evaluate_members=true"),
    Line::new("decc-dml", "delta groups, resized on stagnation × SaNSDE × one generation a visit", THESIS, compose)
        .with("grouping=delta group_sizes=50,100,200,250 generations=1 evaluate_members=true"),

    Line::new("mde-dscc-arg", "automatic random groups × MDE-DS × round-robin", ARG, compose)
        .with("grouping=arg optimizer=mde-ds generations=auto handover=always"),
    Line::new("decc-arg", "automatic random groups × DE × round-robin", ARG, compose)
        .with(over_plain_de!("grouping=arg")),
    Line::new("arg-decc-d", "delta groups × DE × round-robin", ARG, compose)
        .with(over_plain_de!("grouping=delta")),
    Line::new("arg-decc-g", "random groups × DE × round-robin", ARG, compose)
        .with(over_plain_de!("grouping=random")),
    Line::new("arg-decc-ml", "a random number of random groups × DE × round-robin", ARG, compose)
        .with(over_plain_de!("grouping=random-count")),
    Line::new("arg-decc-dg", "DG × DE × round-robin", ARG, compose)
        .with(over_plain_de!("grouping=dg")),
    Line::new("arg-decc-vil", "CCVIL's groups × DE × round-robin", ARG, compose)
        .with(over_plain_de!("grouping=ccvil")),

    Line::new("vgde", "AVG × SaNSDE × round-robin, with an auxiliary function", VGDE, vgde::build)
        .revision(2),
    Line::new("rvgde", "random groups × SaNSDE × round-robin", VGDE, vgde::build)
        .with("grouping=random generations=50 auxiliary=false").revision(2),
    Line::new("sacc", "random groups × SaNSDE × round-robin, with an auxiliary function", VGDE, vgde::build)
        .with("grouping=random generations=50").revision(2),

    Line::new("mos", "a GA, Solis-Wets and MTS-LS1, sharing the budget by merit", "LaTorre et al. 2013", hybrids::mos),
    Line::new("ma-sw-chains", "a steady-state GA with chains of Solis-Wets", "Molina et al. 2010", hybrids::ma_sw_chains),
    Line::new("shade-ils", "SHADE with MTS-LS1 or L-BFGS, and restarts", "Molina et al. 2018", hybrids::shade_ils),

    Line::new("nsga2", "a GA that sorts by domination and crowding, for several objectives", "Deb et al. 2002", super::nsga2::build),
];

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Settings;

    #[test]
    fn every_preset_takes_effect() {
        for line in RECIPES {
            let resolved = line.make(&Settings::new()).unwrap().1;
            for (key, value) in line.presets.split_whitespace().filter_map(|w| w.split_once('=')) {
                assert_eq!(resolved.get(key).map(String::as_str), Some(value), "{}", line.name);
            }
        }
    }
}
