//! Sets of small numbers, such as the pages of a chapter, kept as runs so that a whole book takes a few bytes.

use std::ops::Range;

use serde::{Deserialize, Serialize};

/// Each run is its first number and the first one after it. They are sorted and do not touch.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Runs(Vec<(usize, usize)>);

impl Runs {
    /// Each is its first number and the first one after it.
    pub fn of_ranges(mut ranges: Vec<(usize, usize)>) -> Self {
        ranges.retain(|(start, end)| start < end);
        ranges.sort_unstable();
        ranges.dedup_by(|next, run| {
            let touches = next.0 <= run.1;
            if touches {
                run.1 = run.1.max(next.1);
            }
            touches
        });
        Self(ranges)
    }

    pub fn union<'a>(sets: impl IntoIterator<Item = &'a Self>) -> Self {
        Self::of_ranges(
            sets.into_iter()
                .flat_map(|set| set.0.iter().copied())
                .collect(),
        )
    }

    pub fn contains(&self, number: usize) -> bool {
        self.0
            .get(self.0.partition_point(|run| run.1 <= number))
            .is_some_and(|run| run.0 <= number)
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        self.0.iter().any(|(start, end)| {
            let first_not_before = other.0.partition_point(|run| run.1 <= *start);
            other
                .0
                .get(first_not_before)
                .is_some_and(|run| run.0 < *end)
        })
    }

    pub fn ranges(&self) -> impl Iterator<Item = Range<usize>> + '_ {
        self.0.iter().map(|(start, end)| *start..*end)
    }

    pub fn iter(&self) -> impl Iterator<Item = usize> + '_ {
        self.ranges().flatten()
    }

    pub fn len(&self) -> usize {
        self.0.iter().map(|(start, end)| end - start).sum()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// For people, who count from 1: "2, 5–9".
    pub fn spelt(&self) -> String {
        let each = self.0.iter().map(|(start, end)| match end - start {
            1 => end.to_string(),
            _ => format!("{}–{end}", start + 1),
        });
        each.collect::<Vec<_>>().join(", ")
    }
}

impl FromIterator<usize> for Runs {
    fn from_iter<I: IntoIterator<Item = usize>>(numbers: I) -> Self {
        Self::of_ranges(
            numbers
                .into_iter()
                .map(|number| (number, number + 1))
                .collect(),
        )
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn runs_hold_what_a_set_holds() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let halves = [0, 1].map(|_| {
                (0..rng.usize(..12))
                    .map(|_| rng.usize(..20))
                    .collect::<Vec<_>>()
            });
            let set: BTreeSet<_> = halves.concat().into_iter().collect();
            let is_any_in_both = halves[0].iter().any(|number| halves[1].contains(number));
            let [first, second] = halves.clone().map(Runs::from_iter);
            assert_eq!(first.overlaps(&second), is_any_in_both);
            let runs = Runs::union(&halves.map(Runs::from_iter));
            assert!(runs.iter().eq(set.iter().copied()) && runs.len() == set.len());
            assert!((0..22).all(|number| runs.contains(number) == set.contains(&number)));
        }
        assert_eq!(Runs::from_iter([8, 1, 4, 5, 6, 7]).spelt(), "2, 5–9");
    }
}
