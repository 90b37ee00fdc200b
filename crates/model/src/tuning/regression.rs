//! Ridge regression for a handful of features, by Newton's method.
//!
//! The penalty pulls towards the first feature standing alone, not towards zero. So with a small
//! dev set the stack stays near what it would have been without one.

#[derive(Clone, Copy)]
pub(crate) enum Link {
    /// The target is the weighted sum.
    Linear,
    /// The target is 0 or 1, and the weighted sum is its log-odds.
    Logistic,
}

/// The weights for rows of features and their targets; none without rows.
pub(crate) fn fit(rows: &[(&[f32], f64)], link: Link) -> Vec<f32> {
    let size = rows.first().map_or(0, |(features, _)| features.len());
    let prior: Vec<f64> = (0..size).map(|feature| f64::from(feature == 0)).collect();
    let (penalty, rounds) = match link {
        Link::Linear => (0.3, 1),
        Link::Logistic => (3.0, 25),
    };
    let mut weights = prior.clone();
    for _ in 0..rounds {
        // Each equation is a row of the Hessian, and then the gradient.
        let mut equations = vec![vec![0.0; size + 1]; size];
        for (i, equation) in equations.iter_mut().enumerate() {
            (equation[i], equation[size]) = (penalty, penalty * (weights[i] - prior[i]));
        }
        for (features, target) in rows {
            let features = features.iter().copied().map(f64::from);
            let sum: f64 = features
                .clone()
                .zip(&weights)
                .map(|(x, weight)| x * weight)
                .sum();
            let (predicted, slope) = match link {
                Link::Linear => (sum, 1.0),
                Link::Logistic => {
                    let p = 1.0 / (1.0 + (-sum).exp());
                    // With a floor on the slope, a sure and wrong start cannot throw a step far off.
                    (p, (p * (1.0 - p)).max(0.02))
                }
            };
            for (x, equation) in features.clone().zip(&mut equations) {
                equation
                    .iter_mut()
                    .zip(features.clone())
                    .for_each(|(cell, y)| *cell += slope * x * y);
                equation[size] += (predicted - target) * x;
            }
        }
        weights
            .iter_mut()
            .zip(solve(equations))
            .for_each(|(weight, step)| *weight -= step);
    }
    weights.into_iter().map(|weight| weight as f32).collect()
}

/// Gauss-Jordan elimination. The penalty makes the matrix positive definite, so no pivot is zero.
fn solve(mut equations: Vec<Vec<f64>>) -> Vec<f64> {
    for i in 0..equations.len() {
        let pivot: Vec<f64> = equations[i]
            .iter()
            .map(|cell| cell / equations[i][i])
            .collect();
        for equation in &mut equations {
            let factor = equation[i];
            equation
                .iter_mut()
                .zip(&pivot)
                .for_each(|(cell, pivot)| *cell -= factor * pivot);
        }
        equations[i] = pivot;
    }
    equations
        .iter()
        .map(|equation| equation[equations.len()])
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fitted(link: Link, target: impl Fn(f32, usize) -> f64) -> Vec<f32> {
        let features: Vec<[f32; 2]> = (0..9000)
            .map(|row| [(row % 9) as f32 / 2.0 - 2.0, 1.0])
            .collect();
        let rows = features
            .iter()
            .enumerate()
            .map(|(row, x)| (&x[..], target(x[0], row / 9)));
        fit(&rows.collect::<Vec<_>>(), link)
    }

    #[test]
    fn the_weights_behind_the_data_are_found() {
        let line = fitted(Link::Linear, |x, _| f64::from(0.5 * x - 1.0));
        let odds = fitted(Link::Logistic, |x, i| {
            f64::from((i as f32) < 1000.0 / (1.0 + (1.0 - 0.5 * x).exp()))
        });
        for weights in [line, odds] {
            assert!(
                (weights[0] - 0.5).abs() < 0.02 && (weights[1] + 1.0).abs() < 0.02,
                "{weights:?}"
            );
        }
        assert!(fit(&[], Link::Logistic).is_empty());
    }
}
