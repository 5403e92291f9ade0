//! Rule 6: every instruction set that this machine has gives the same bits.

use super::Fitter;
use crate::geometry::lanes::Level;
use crate::{Continuity, Effort, Input, Options};

fn levels() -> Vec<Level> {
    let best = Level::new();
    #[cfg(target_arch = "x86_64")]
    let lesser = [best.as_avx2().map(Level::Avx2), best.as_sse2().map(Level::Sse2)];
    #[cfg(not(target_arch = "x86_64"))]
    let lesser = [Some(Level::baseline())];
    std::iter::once(best).chain(lesser.into_iter().flatten()).collect()
}

#[test]
fn every_instruction_set_gives_the_same_bits() {
    for choices in 0..64 {
        let [space, compact, c2, polyline, channel, tangents] =
            [0, 1, 2, 3, 4, 5].map(|bit| choices >> bit & 1 == 1);
        let dimension = 2 + usize::from(space);
        let mut options = Options::new(dimension, if polyline { 1e-2 } else { 1e-4 }).unwrap();
        options.set_effort(if compact { Effort::Compact } else { Effort::Fast }).set_keep_parameters(true);
        options.set_continuity(if c2 { Continuity::C2 } else { Continuity::C1 });
        options.set_input(if polyline { Input::Polyline } else { Input::Smooth });
        if channel {
            options.add_channel(1, 1e-3).unwrap();
        }
        let fit = |level: Level| {
            let mut fitter = Fitter::new(options.clone());
            fitter.frame.level = level;
            for step in 0..400 {
                let t = 0.01 * f64::from(step) + 0.003 * f64::from(step).sin();
                let mut values = [t, (2.0 * t).sin().abs(), (3.0 * t).cos()][..dimension].to_vec();
                let tangent = [1.0, 2.0 * (2.0 * t).cos() * (2.0 * t).sin().signum(), -3.0 * (3.0 * t).sin()];
                values.extend(channel.then_some(t * t));
                fitter.push(&values, tangents.then_some(&tangent[..dimension])).unwrap();
            }
            format!("{:?}", fitter.finish().unwrap())
        };
        let curves: Vec<String> = levels().into_iter().map(fit).collect();
        assert!(curves.iter().all(|curve| *curve == curves[0]), "choices {choices:06b}");
    }
}
