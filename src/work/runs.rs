//! Sets of small numbers, such as the pages of a chapter, kept as runs so that a whole book takes a few bytes.

use std::marker::PhantomData;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::base::position::{PageNumber, Position};

/// A set of pages, files or sections.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Runs<P> {
    /// Each run is its first position and the first one after it. They are sorted and do not touch.
    runs: Vec<(usize, usize)>,
    #[serde(skip)]
    kind: PhantomData<P>,
}

impl<P> Default for Runs<P> {
    fn default() -> Self {
        Self {
            runs: Vec::new(),
            kind: PhantomData,
        }
    }
}

impl<P: Position> Runs<P> {
    /// Each is its first position and the first one after it.
    pub fn of_ranges(mut runs: Vec<(usize, usize)>) -> Self {
        runs.retain(|(start, end)| start < end);
        runs.sort_unstable();
        runs.dedup_by(|next, run| {
            let touches = next.0 <= run.1;
            if touches {
                run.1 = run.1.max(next.1);
            }
            touches
        });
        Self {
            runs,
            kind: PhantomData,
        }
    }

    pub fn union<'a>(sets: impl IntoIterator<Item = &'a Self>) -> Self
    where
        P: 'a,
    {
        let runs = sets.into_iter().flat_map(|set| set.runs.iter().copied());
        Self::of_ranges(runs.collect())
    }

    pub fn contains(&self, member: P) -> bool {
        let position = member.position();
        self.first_ending_after(position)
            .is_some_and(|(start, _)| start <= position)
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        self.runs.iter().any(|&(start, end)| {
            other
                .first_ending_after(start)
                .is_some_and(|(other_start, _)| other_start < end)
        })
    }

    fn first_ending_after(&self, position: usize) -> Option<(usize, usize)> {
        let passed = self.runs.partition_point(|(_, end)| *end <= position);
        self.runs.get(passed).copied()
    }

    /// The positions of each run.
    pub fn ranges(&self) -> impl Iterator<Item = Range<usize>> + '_ {
        self.runs.iter().map(|(start, end)| *start..*end)
    }

    pub fn iter(&self) -> impl Iterator<Item = P> + '_ {
        self.ranges().flatten().map(P::at)
    }

    pub fn len(&self) -> usize {
        self.runs.iter().map(|(start, end)| end - start).sum()
    }

    pub fn is_empty(&self) -> bool {
        self.runs.is_empty()
    }

    /// For people, who count from 1: "2, 5–9".
    pub fn spelt(&self) -> String {
        let each = self.runs.iter().map(|(start, end)| match end - start {
            1 => end.to_string(),
            _ => format!("{}–{end}", start + 1),
        });
        each.collect::<Vec<_>>().join(", ")
    }
}

impl<P: Position> FromIterator<P> for Runs<P> {
    fn from_iter<I: IntoIterator<Item = P>>(members: I) -> Self {
        let positions = members.into_iter().map(P::position);
        Self::of_ranges(positions.map(|position| (position, position + 1)).collect())
    }
}

impl Runs<PageNumber> {
    /// From `3-7`, `5`, `8-` or a list of such. `None` if it is none of those.
    pub fn parse_pages(written: &str, count: usize) -> Option<Self> {
        let run = |part: &str| {
            let (first, last) = part.split_once(['-', '–']).unwrap_or((part, part));
            let first: usize = first.trim().parse().ok().filter(|first| *first > 0)?;
            let last = if last.trim().is_empty() {
                usize::MAX
            } else {
                last.trim().parse().ok()?
            };
            (first <= last).then(|| (first - 1, last.min(count)))
        };
        Some(Self::of_ranges(
            written.split(',').map(run).collect::<Option<_>>()?,
        ))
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
        assert_eq!(
            Runs::<usize>::from_iter([8, 1, 4, 5, 6, 7]).spelt(),
            "2, 5–9"
        );
    }

    #[test]
    fn pages_are_given_as_in_a_print_dialogue() {
        for (written, spelt) in [
            ("3-7", "3–7"),
            ("5", "5"),
            ("8-", "8–10"),
            ("9, 1–2,2-3", "1–3, 9"),
            ("9-99999999999", "9–10"),
            ("11-12", ""),
        ] {
            assert_eq!(Runs::parse_pages(written, 10).unwrap().spelt(), spelt);
        }
        for written in ["0", "7-3", "-3", "a", "1,,2", "1-2-3"] {
            assert_eq!(Runs::parse_pages(written, 10), None, "{written}");
        }
    }
}
